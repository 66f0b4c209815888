// Takes the capture out of a MATLAB file, as a text table and what the table cannot say.
#pragma once

#include "formats/file.h"

enum { EXTRACT_DESCRIPTION_SIZE = 65536 };

typedef struct {
    char variables[96]; // those that were read, for a person
    char time_from[96], rate_from[96];
    char names[SOURCE_MOST_CHANNELS][64]; // of the table's channels
    bool is_data;                         // it is the whole variable `data`, as convert writes it
    char description[EXTRACT_DESCRIPTION_SIZE]; // the text in the variable `pulselock`, or empty
    Warnings warnings;
} Extract;

// `size` is that of the file at `path`, and `table` an empty file to write the table to.
bool matlab_extract(const char *path, int64_t size, const FileOptions *options, int table,
                    Extract *extract, Error *error);
