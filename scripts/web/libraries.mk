# The libraries of the web page, compiled from the sources that `scripts/setup web` unpacked.
# Their own configure scripts would take longer than compiling does, so the answers stand here.

LIBRARY_NAMES := fftw3 libsndfile jansson zlib
library_version = $(shell dpkg-parsechangelog -l $(UPSTREAM)/$1/debian/changelog -S Version)
in = $(wildcard $(addprefix $(UPSTREAM)/$1/,$2))

# FFTW has some 400 unrolled transforms. It builds any length from these few, and a general one.
FFTW_CODELETS := dft/scalar/codelets rdft/scalar/r2cf rdft/scalar/r2cb rdft/scalar/r2r
FFTW_KEPT := (n1|t1|r2cf|r2cfII|hf|hc2cf|r2cb|r2cbIII|hb)_(2|3|4|5|8|16)\b
fftw3_SOURCES := $(call in,fftw3,$(addsuffix /*.c,api kernel dft dft/scalar rdft rdft/scalar reodft)) \
	$(shell find $(call in,fftw3,$(FFTW_CODELETS)) -name '*.c' | grep -E '/$(FFTW_KEPT)' | sort)
fftw3_FLAGS := -I$(UPSTREAM)/fftw3 -DFFTW_SINGLE -DDISABLE_FORTRAN -DPACKAGE='"fftw"' \
	-DPACKAGE_VERSION='"$(call library_version,fftw3)"' -DVERSION=PACKAGE_VERSION -DFFTW_CC='"clang"' \
	-DSIZEOF_VOID_P=4 -DSIZEOF_UNSIGNED_INT=4 -DSIZEOF_SIZE_T=4 \
	$(addprefix -DHAVE_,STDINT_H UINTPTR_T SYS_TIME_H GETTIMEOFDAY ABORT ISNAN) -DTIME_WITH_SYS_TIME
FFTW_LISTS := $(FFTW_CODELETS:%=$(WEB)/lib/fftw3/%/kept.o)

# Without FLAC, Ogg and MP3, which take further libraries.
libsndfile_SOURCES := $(filter-out %_test.c %/new.c %/windows.c $(call in,libsndfile,src/test_*.c), \
	$(call in,libsndfile,src/*.c src/*/*.c))
libsndfile_FLAGS := -I$(UPSTREAM)/libsndfile/src -DPACKAGE_NAME='"libsndfile"' \
	-DPACKAGE_VERSION='"$(call library_version,libsndfile)"' -DCPU_IS_LITTLE_ENDIAN=1 \
	-DSIZEOF_OFF_T=8 -DSIZEOF_INT64_T=8 -DSIZEOF_LONG=4 \
	$(patsubst %,-D%=0,CPU_IS_BIG_ENDIAN CPU_CLIPS_POSITIVE CPU_CLIPS_NEGATIVE OS_IS_WIN32 \
		USE_WINDOWS_API HAVE_EXTERNAL_XIPH_LIBS HAVE_MPEG ENABLE_EXPERIMENTAL_CODE) \
	$(patsubst %,-DHAVE_%=1,UNISTD_H STDINT_H INTTYPES_H SYS_TYPES_H SYS_TIME_H BYTESWAP_H \
		DECL_S_IRGRP SSIZE_T LRINT LRINTF GETTIMEOFDAY GMTIME_R)

jansson_SOURCES := $(call in,jansson,src/*.c)
jansson_FLAGS := $(addprefix -DHAVE_,STDINT_H UNISTD_H) -D_WASI_EMULATED_GETPID

zlib_SOURCES := $(call in,zlib,adler32.c crc32.c inffast.c inflate.c inftrees.c zutil.c)

LIBRARY_OBJECTS := $(FFTW_LISTS) \
	$(foreach name,$(LIBRARY_NAMES),$($(name)_SOURCES:$(UPSTREAM)/%.c=$(WEB)/lib/%.o))

# ini.h and matio.h are the system's own, and declare what src/web/ stands in for.
HEADERS := $(WEB)/include/jansson_config.h
PUBLIC_HEADERS := $(addprefix $(UPSTREAM)/,fftw3/api/fftw3.h libsndfile/include/sndfile.h \
	jansson/src/jansson.h zlib/zlib.h zlib/zconf.h) $(addprefix /usr/include/,ini.h matio.h matio_pubconf.h)

$(HEADERS): $(PUBLIC_HEADERS) scripts/web/libraries.mk
	@mkdir -p $(@D)
	cp $(PUBLIC_HEADERS) $(@D)
	touch $(@D)/config.h $(@D)/jansson_private_config.h
	sed -e 's/@json_inline@/inline/; s/@json_have_long_long@/1/; s/@json_[a-z_]*@/0/' \
		$(UPSTREAM)/jansson/src/jansson_config.h.in >$@

$(WEB)/lib/%.o: $(UPSTREAM)/%.c $(HEADERS)
	@mkdir -p $(@D)
	$(WASM_CC) -w $($(firstword $(subst /, ,$*))_FLAGS) -c -o $@ $<

$(FFTW_LISTS): $(WEB)/lib/%/kept.o: $(UPSTREAM)/%/codlist.c $(HEADERS)
	@mkdir -p $(@D)
	grep -P '^(?!.*codelet_(?!$(FFTW_KEPT)))' $< | $(WASM_CC) -w $(fftw3_FLAGS) -xc -c -o $@ -
