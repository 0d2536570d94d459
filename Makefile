# PG_CONFIG=/path/to/pg_config picks another server. PREFIX and DESTDIR work as usual.
.PHONY: build demo demo-stop install test lint bench package

build:
	@scripts/setup build
	scripts/build

demo: build
	@scripts/demo "$$MODEL"

demo-stop:
	@scripts/demo --stop

install: build
	scripts/install

test:
	@scripts/setup test
	scripts/test

lint:
	@scripts/setup test
	scripts/lint

bench:
	@scripts/setup bench
	scripts/bench $(BENCH)

package: build
	scripts/package
