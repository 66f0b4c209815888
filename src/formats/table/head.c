#include "formats/table/head.h"

#include "base/array.h"
#include "formats/table/cells.h"

#include <stdlib.h>
#include <string.h>

// Enough to outweigh any instrument's header, and to tell a time column from a slow signal.
enum { ENOUGH_NUMERIC_LINES = 1000 };

bool head_read(Head *head, const unsigned char *bytes, size_t size, bool is_whole, Error *error) {
    *head = (Head){.encoding = encoding_detect(bytes, size)};
    Lines lines;
    bool is_read = lines_init(&lines, head->encoding) || fail_memory(error);
    size_t numeric = 0;
    for (size_t done = 0; is_read && done < size && numeric < ENOUGH_NUMERIC_LINES;) {
        size_t part = size_min(size - done, LINES_MOST_ADDED);
        is_read = lines_add(&lines, bytes + done, part, error);
        done += part;
        Line line;
        while (is_read && numeric < ENOUGH_NUMERIC_LINES &&
               lines_next(&lines, is_whole && done == size, &line)) {
            char *copy = strdup(line.text);
            if (copy == NULL || !array_push(head, copy)) {
                free(copy);
                is_read = fail_memory(error);
            }
            numeric += count_digits(line.text, line.length) > 0 && !comment_text(line.text, ';');
        }
        // Adding nothing finds a last line that is too long.
        if (is_read && done == size && numeric < ENOUGH_NUMERIC_LINES) {
            is_read = lines_add(&lines, bytes, 0, error);
        }
    }
    lines_free(&lines);
    return is_read;
}

void head_free(Head *head) {
    for (size_t i = 0; i < head->count; i++) {
        free(head->items[i]);
    }
    free((void *)head->items);
    *head = (Head){0};
}
