// Small INI files through inih, with each entry's line kept for messages.
#pragma once

#include "base/error.h"

#include <stdio.h>

enum { INI_LINE_SIZE = 200, INI_MOST_ENTRIES = 128 };

typedef struct {
    char key[INI_LINE_SIZE], value[INI_LINE_SIZE]; // the key in small letters, with hyphens
    int line;
} IniEntry;

// Sections only order a file for its reader: a key stands once in the whole file.
typedef struct {
    IniEntry items[INI_MOST_ENTRIES];
    size_t count;
} IniFile;

// `name` is for messages. A `version` entry above `newest_version` is refused; none means 1.
bool ini_file_read(FILE *stream, const char *name, int newest_version, IniFile *file, Error *error);

// NULL if the key is not there. Letter case, hyphens and underscores do not matter.
const IniEntry *ini_file_find(const IniFile *file, const char *key);
