# PG_CONFIG=/path/to/pg_config picks another server. PREFIX and DESTDIR work as usual.
.PHONY: all build demo demo-stop install test test-versions test-arm test-docker test-memory fuzz lint bench package

all: build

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

test-versions:
	@scripts/setup test
	scripts/test-versions $(VERSIONS)

test-arm:
	@scripts/setup arm
	scripts/test-arm

test-docker:
	@scripts/setup docker
	scripts/test-docker

test-memory:
	@scripts/setup test
	@scripts/setup memory
	scripts/test-memory

fuzz:
	@scripts/setup test
	scripts/fuzz $(FUZZ)

lint:
	@scripts/setup test
	scripts/lint

bench:
	@scripts/setup bench
	scripts/bench $(BENCH)

package: build
	scripts/package
