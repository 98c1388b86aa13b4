# OpenBench's entry point: it runs `make EXE=name`, then `./name bench`.
EXE ?= chessbyte
CARGO_TARGET_DIR ?= target
SUFFIX := $(if $(filter Windows_NT,$(OS)),.exe)

.PHONY: engine
engine:
	cargo build --release --locked
	cp "$(CARGO_TARGET_DIR)/release/chessbyte$(SUFFIX)" "$(patsubst %.exe,%,$(EXE))$(SUFFIX)"
