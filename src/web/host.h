// What data/web/worker.js gives the program, besides the system calls of WASI.
#pragma once

#ifdef __wasm__
#define FROM_HOST(name) __attribute__((import_module("host"), import_name(name)))
#else
#define FROM_HOST(name) // for the linters
#endif

// A new descriptor for a file that is open; negative if it is not.
FROM_HOST("duplicate") int host_duplicate(int descriptor);

// Between a true and a false, the program is in a call that may never return.
FROM_HOST("watch") void host_watch(int is_watched);
