// Package client does no wrong itself.
package client

import _ "example.com/m/faulty"
