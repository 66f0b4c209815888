// Loads a library when it is first needed. Linking those that bring many others along would slow
// the start of every command.
#pragma once

#include <stdbool.h>
#include <stddef.h>

typedef struct {
    const char *name;
    void *pointer; // to the function pointer that is to be set
} LibraryFunction;

// A member for a struct of pointers to functions, and the row that fills it.
#define LIBRARY_MEMBER(name) __typeof__ (&(name))(name)
#define LIBRARY_FUNCTION(calls, name) ((LibraryFunction){#name, (void *)&(calls).name})

// False if the library, or one of the functions, is missing. It stays loaded.
bool shared_library_load(const char *file, const LibraryFunction *functions, size_t count);
