# Builds the web page: the offline commands as WebAssembly, inside one HTML file. `make web` runs
# this with BUILD and VERSION.

WEB := $(BUILD)/web
UPSTREAM := $(WEB)/sources
# Every browser since Safari 16.4 has these three extensions.
WASM_CC := clang --target=wasm32-wasi -O2 -msimd128 -mbulk-memory -mnontrapping-fptoint \
	-ftls-model=local-exec -isystem $(WEB)/include

ifeq ($(wildcard $(UPSTREAM)/zlib),)
$(error The web page's libraries are missing: scripts/setup web fetches them on Debian)
endif

.DELETE_ON_ERROR:
.PHONY: web web-source
web: $(BUILD)/pulselock.html
web-source: $(BUILD)/pulselock-web-source.tar.gz

include scripts/web/libraries.mk

# Every folder but those of live capture. Of cli/, two commands and what their includes name.
LIVE := src/devices/% src/output/live/% src/instrument/capture.c src/instrument/check/listen.c
STOOD_IN_FOR := $(patsubst %,src/base/os/%.c,feed jobs worker shared_library svg_converter matio_library)
with_included = $(sort $1 $(wildcard $(shell sed -n 's,^#include "\(cli/.*\)\.h",src/\1.c,p' \
	$1 $(wildcard $(1:.c=.h)))))
grow = $(if $(filter-out $1,$2),$(call grow,$2,$(call with_included,$2)),$1)
SOURCES := $(filter-out src/cli/% $(LIVE) $(STOOD_IN_FOR),$(sort $(shell find src -name '*.c'))) \
	$(call grow,,src/cli/report.c src/cli/simulate.c src/cli/vitals_options.c)
OBJECTS := $(SOURCES:%.c=$(WEB)/%.o)

$(WEB)/src/%.o: src/%.c scripts/web/web.mk $(HEADERS)
	@mkdir -p $(@D)
	$(WASM_CC) -std=c17 -D_GNU_SOURCE -D_WASI_EMULATED_GETPID -DPULSELOCK_VERSION=\"$(VERSION)\" \
		-Isrc -I$(BUILD) -include src/web/posix.h -Werror=implicit-function-declaration \
		-Wno-deprecated-declarations -MMD -MP -c -o $@ $<

# The stack comes first, so that an overflow stops the program and spoils no data. Functions that
# nothing calls are dropped, with whatever they would need of the folders that are left out.
$(WEB)/pulselock.wasm: $(OBJECTS) $(LIBRARY_OBJECTS)
	$(WASM_CC) -O0 -o $@ $^ -Wl,--strip-all,--stack-first,-z,stack-size=8388608 \
		-Wl,--max-memory=2147483648,--fatal-warnings

$(BUILD)/pulselock.html: scripts/web/assemble.py $(WEB)/pulselock.wasm $(wildcard data/web/*) \
		data/report.css data/notices.txt LICENSE
	$< $(VERSION) $(WEB) >$@

# What the GPL asks to be handed out with the page.
$(BUILD)/pulselock-web-source.tar.gz: web
	tar -czf $@ --exclude=__pycache__ --owner=0 --group=0 --numeric-owner \
		--transform 's,^sources,build/web/&,S; s,^,pulselock-$(VERSION)/,S' \
		LICENSE Makefile README.md data docs man scripts src test -C $(WEB) sources

-include $(OBJECTS:.o=.d)
