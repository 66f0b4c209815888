// Options as tables: one row gives the parser, the --help line and the key in a settings file.
#pragma once

#include "base/error.h"

#include <stddef.h>

typedef struct Option Option;

// Stores the option's text in `target`, or fails with fail_usage.
typedef bool OptionParser(const Option *option, const char *text, void *target, Error *error);

struct Option {
    const char *name;  // without dashes; NULL ends a table
    const char *value; // its placeholder in --help; NULL for a flag
    const char *help;
    OptionParser *parse;
    size_t offset; // of the target in the group's struct
    double least, most;
    const char *const *choices; // ends with NULL
    char letter;
};

typedef struct {
    const char *title;
    const Option *options; // NULL ends a list
    size_t offset;         // of the group's struct in the command's arguments
} OptionGroup;

OptionParser option_flag;   // bool
OptionParser option_text;   // const char *, not copied
OptionParser option_number; // double, from least to most, in the unit that `value` names
OptionParser option_count;  // size_t, from least to most
OptionParser option_choice; // an enum: the index among the choices; "" is one not on offer

// Finds an option by its whole name, and where its target lies in the arguments. NULL if none.
const Option *options_find(const OptionGroup *groups, const char *name, size_t *offset);
