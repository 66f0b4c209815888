#include "base/os/shared_library.h"

#include <dlfcn.h>
#include <string.h>

bool shared_library_load(const char *file, const LibraryFunction *functions, size_t count) {
    void *library = dlopen(file, RTLD_LAZY);
    for (size_t i = 0; i < count; i++) {
        void *function = library != NULL ? dlsym(library, functions[i].name) : NULL;
        if (function == NULL) {
            return false;
        }
        memcpy(functions[i].pointer, (const void *)&function, sizeof function);
    }
    return true;
}
