// Finds the name that a mistyped word was meant to be.
#pragma once

#include <stddef.h>

// Set the word; the rest starts as zeros.
typedef struct {
    const char *word;
    const char *meant; // the likeliest name so far, or NULL if none is near enough
    size_t slips;
} Spelling;

// Of equally likely names, the first stays.
void spelling_consider(Spelling *spelling, const char *name);

// The likeliest of names that end with NULL, or NULL.
const char *spelling_among(const char *word, const char *const *names);
