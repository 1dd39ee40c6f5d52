// Package lru is a cache with a doubly linked list and a map.
package lru

//reach:define linked() = forall x *entry :: (x.next != nil ==> x.next.prev == x) && (x.prev != nil ==> x.prev.next == x)

//reach:edges next
//reach:invariant linked() && acyclic()
type entry struct {
	key        string
	val        int
	prev, next *entry
}

//reach:invariant (self.head == nil) == (self.tail == nil)
//reach:invariant self.head != nil ==> self.head.prev == nil && self.tail.next == nil && path(self.head, self.tail)
//reach:invariant forall c *Cache :: c != self && c.head != nil ==> c.head != self.head
//reach:invariant forall k string :: k in self.items ==> path(self.head, self.items[k]) && self.items[k].key == k
//reach:invariant self.items != nil && forall c *Cache :: c != self ==> c.items != self.items
type Cache struct {
	items      map[string]*entry
	head, tail *entry
	limit      int
}

// expect: proved
func New(limit int) *Cache { return &Cache{items: map[string]*entry{}, limit: limit} }

func (c *Cache) unlink(e *entry) {
	if e.prev != nil {
		e.prev.next = e.next
	} else {
		c.head = e.next
	}
	if e.next != nil {
		e.next.prev = e.prev
	} else {
		c.tail = e.prev
	}
	e.prev, e.next = nil, nil
}

func (c *Cache) push(e *entry) {
	e.next = c.head
	if c.head != nil {
		c.head.prev = e
	} else {
		c.tail = e
	}
	c.head = e
}

// expect: proved
func (c *Cache) Get(k string) (int, bool) {
	e, ok := c.items[k]
	if !ok {
		return 0, false
	}
	c.unlink(e)
	c.push(e)
	return e.val, true
}

// expect: proved
func (c *Cache) Put(k string, v int) {
	if e, ok := c.items[k]; ok {
		e.val = v
		return
	}
	e := &entry{key: k, val: v}
	c.push(e)
	c.items[k] = e
	if len(c.items) > c.limit {
		old := c.tail
		c.unlink(old)
		delete(c.items, old.key)
	}
}

// expect: refuted
func (c *Cache) Touch(k string) {
	if e, ok := c.items[k]; ok {
		c.push(e)
	}
}
