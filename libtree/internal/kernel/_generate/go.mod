module github.com/libtree-ml/libtree/libtree/internal/kernel/_generate

go 1.26.0

replace github.com/libtree-ml/libtree => ../../../..

require (
	github.com/libtree-ml/libtree v0.0.0-00010101000000-000000000000
	github.com/mmcloughlin/avo v0.6.0
)

require (
	golang.org/x/mod v0.43.0 // indirect
	golang.org/x/sync v0.25.0 // indirect
	golang.org/x/tools v0.53.0 // indirect
)
