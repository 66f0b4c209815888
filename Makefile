VERSION := 1.0.0

PREFIX ?= /usr/local
BUILD ?= build
CFLAGS ?= -O3 -g
PKG_CONFIG ?= pkg-config
# COMEDI=no builds without comedilib even where it is installed.
COMEDI ?= $(shell $(PKG_CONFIG) --exists comedilib && echo yes || echo no)

PACKAGES := sndfile fftw3f ncursesw jansson inih
ifeq ($(COMEDI),yes)
PACKAGES += comedilib
FEATURES := -DHAVE_COMEDI
endif

# Only their headers are needed to build: each is loaded when it is first used.
LOADED_PACKAGES := portaudio-2.0 libmicrohttpd matio

WARNINGS := -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wformat=2 -Wstrict-prototypes \
	-Wmissing-prototypes -Wvla -Wundef
# gcc 12 for 64-bit ARM crashes when it vectorises a loop that takes fmin or fmax of a narrower
# type. Left as library calls, which they are on x86 anyway, they are never vectorised.
ifneq ($(filter aarch64%,$(shell $(CC) -dumpmachine)),)
WORKAROUNDS := $(addprefix -fno-builtin-,fmin fmax fminf fmaxf)
endif
# Without errno to set, sqrt and lrint become single instructions and their loops vectorise.
PROJECT_FLAGS := -std=c17 -pthread -fno-math-errno $(WORKAROUNDS) -D_GNU_SOURCE \
	-D_FILE_OFFSET_BITS=64 -DPULSELOCK_VERSION=\"$(VERSION)\" $(FEATURES) -Isrc -I$(BUILD) $(WARNINGS) \
	$(filter-out -D_XOPEN_SOURCE%,$(shell $(PKG_CONFIG) --silence-errors --cflags $(PACKAGES) $(LOADED_PACKAGES)))
LIBS := $(shell $(PKG_CONFIG) --silence-errors --libs $(PACKAGES)) -lm -ldl -pthread

# src/web/ is for the web page alone.
SOURCES := $(filter-out src/web/%,$(sort $(shell find src -name '*.c')))
OBJECTS := $(SOURCES:%.c=$(BUILD)/%.o)
MAIN := $(BUILD)/src/cli/main.o
LIBRARY := $(BUILD)/libpulselock.a
EMBEDDED := $(patsubst %,$(BUILD)/%.inc,$(wildcard data/*.html data/*.css data/*.js))
UNIT_TESTS := $(patsubst %.c,$(BUILD)/%,$(sort $(shell find test -name 'test_*.c')))
# Helper programs that tests and benchmarks start.
TOOLS := $(patsubst %.c,$(BUILD)/%,$(sort $(shell find test scripts -name 'tool_*.c')))
FUZZERS := $(patsubst %.c,$(BUILD)/%,$(wildcard test/fuzz/fuzz_*.c))
SUPPORT := $(patsubst %.c,$(BUILD)/%.o,$(wildcard test/support/*.c))
# The program with simulated boards in place of comedilib's calls to the kernel.
STAND_IN := $(patsubst %.c,$(BUILD)/%.o,$(wildcard test/comedi/stand_in/*.c))
STAND_IN_PROGRAM := $(BUILD)/test/comedi/stand_in/pulselock
THREADED_UNITS := base feed ring worker capture_thread audio_file server
THREADED_COMMANDS := analyze audio_rig run serve view
BATS := BUILD=$(abspath $(BUILD)) bats --print-output-on-failure

.PHONY: all check check-units check-commands check-boards check-comedi check-arm check-packages \
	check-threads tools fuzzers fuzz lint flags bench \
	accuracy web web-source check-web install uninstall dist deb clean libraries
.DELETE_ON_ERROR:

all: $(BUILD)/pulselock

libraries:
	@$(PKG_CONFIG) --exists --print-errors $(PACKAGES) $(LOADED_PACKAGES) || \
		{ echo 'A library is missing: scripts/setup installs them on Debian and Ubuntu.' >&2; exit 1; }

$(BUILD)/pulselock: $(MAIN) $(LIBRARY)
	$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^ $(LIBS) $(LDLIBS)

$(LIBRARY): $(filter-out $(MAIN),$(OBJECTS))
	@rm -f $@
	@$(AR) qcs $@ $^

$(BUILD)/%.o: %.c Makefile | libraries $(EMBEDDED)
	@mkdir -p $(@D)
	$(CC) $(PROJECT_FLAGS) $(CPPFLAGS) $(CFLAGS) -MMD -MP -c -o $@ $<

# A data file as the bytes of an array initialiser, with a closing zero.
$(EMBEDDED): $(BUILD)/%.inc: %
	@mkdir -p $(@D)
	{ od -An -v -tu1 $< | sed 's/[0-9][0-9]*/&,/g'; echo 0; } >$@

$(BUILD)/test/%.o: PROJECT_FLAGS += -Itest -Wno-conversion

$(UNIT_TESTS): %: %.o $(SUPPORT) $(LIBRARY)
	$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^ $(LIBS) $(LDLIBS) -lcmocka

$(TOOLS): %: %.o $(LIBRARY)
	$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^ $(LIBS) $(LDLIBS)

$(STAND_IN_PROGRAM): $(MAIN) $(STAND_IN) $(LIBRARY)
	$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^ $(LIBS) $(LDLIBS)

$(FUZZERS): %: %.o $(LIBRARY)
	$(CC) $(CFLAGS) $(LDFLAGS) -fsanitize=fuzzer -o $@ $^ $(LIBS) $(LDLIBS)

tools: $(TOOLS)
fuzzers: $(FUZZERS)

check: all tools $(UNIT_TESTS)
	@$(MAKE) --no-print-directory check-units
	@$(MAKE) --no-print-directory check-commands
ifeq ($(COMEDI),yes)
	@$(MAKE) --no-print-directory check-boards
endif

check-units: $(UNIT_TESTS)
	@failed=0; for test in $^; do $$test || failed=1; done; exit $$failed

check-commands: all tools
	$(BATS) test/cli

check-boards: all $(STAND_IN_PROGRAM)
	$(BATS) test/comedi/boards.bats

check-comedi: all
	$(BATS) test/comedi/kernel.bats

check-arm: all
	scripts/check-arm $(BUILD)

check-threads: export TSAN_OPTIONS := halt_on_error=1 suppressions=$(CURDIR)/test/support/tsan.supp
check-threads: all tools $(filter $(addprefix %/test_,$(THREADED_UNITS)),$(UNIT_TESTS))
	@for test in $(filter $(UNIT_TESTS),$^); do $$test || exit; done
	$(BATS) $(THREADED_COMMANDS:%=test/cli/%.bats)

web web-source: $(EMBEDDED)
	$(MAKE) --no-print-directory -f scripts/web/web.mk BUILD=$(BUILD) VERSION=$(VERSION) $@

check-web: all web
	BUILD=$(abspath $(BUILD)) /usr/bin/python3 -B test/web/test_page.py

check-packages: all
	$(BATS) test/packages

fuzz:
	scripts/fuzz $(SECONDS)

lint: $(EMBEDDED)
	scripts/lint $(FILES)

flags:
	@echo $(PROJECT_FLAGS) -Itest

bench: all tools
	BUILD=$(BUILD) scripts/bench/bench.py

accuracy: all
	BUILD=$(BUILD) scripts/accuracy.py "$(RECORDINGS)"

install: all
	install -D -m 755 $(BUILD)/pulselock "$(DESTDIR)$(PREFIX)/bin/pulselock"
	install -D -m 644 man/pulselock.1 "$(DESTDIR)$(PREFIX)/share/man/man1/pulselock.1"
	install -D -m 644 man/pulselock.5 "$(DESTDIR)$(PREFIX)/share/man/man5/pulselock.5"
	install -D -m 644 data/completion.bash \
		"$(DESTDIR)$(PREFIX)/share/bash-completion/completions/pulselock"

uninstall:
	rm -f "$(DESTDIR)$(PREFIX)/bin/pulselock" \
		"$(DESTDIR)$(PREFIX)/share/man/man1/pulselock.1" \
		"$(DESTDIR)$(PREFIX)/share/man/man5/pulselock.5" \
		"$(DESTDIR)$(PREFIX)/share/bash-completion/completions/pulselock"

dist:
	scripts/package dist $(VERSION) $(BUILD)

deb: all
	scripts/package deb $(VERSION) $(BUILD)

clean:
	rm -rf $(BUILD)

-include $(OBJECTS:.o=.d) $(SUPPORT:.o=.d) $(STAND_IN:.o=.d) \
	$(addsuffix .d,$(UNIT_TESTS) $(TOOLS) $(FUZZERS))
