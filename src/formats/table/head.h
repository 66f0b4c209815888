// The first lines of a table, from which it is understood.
#pragma once

#include "formats/table/lines.h"

typedef struct {
    char **items; // clean lines, none of them blank
    size_t count, capacity;
    Encoding encoding;
} Head;

// `is_whole`: no more bytes follow. The head is to be freed even after a failure.
bool head_read(Head *head, const unsigned char *bytes, size_t size, bool is_whole, Error *error);

void head_free(Head *head);
