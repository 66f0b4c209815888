#include "base/text.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

static bool is_continuation(unsigned char byte) {
    return (byte & 0xC0) == 0x80;
}

// The length of the well-formed UTF-8 character at the start of the text, or 0.
static size_t character_length(const unsigned char *text) {
    unsigned char lead = text[0];
    if (lead < 0x80) {
        return 1;
    }
    if (lead < 0xC2 || lead > 0xF4) {
        return 0;
    }
    size_t length = lead < 0xE0 ? 2 : lead < 0xF0 ? 3 : 4;
    for (size_t i = 1; i < length; i++) {
        if (!is_continuation(text[i])) {
            return 0;
        }
    }
    bool overlong = (lead == 0xE0 && text[1] < 0xA0) || (lead == 0xF0 && text[1] < 0x90);
    bool unassigned = (lead == 0xED && text[1] >= 0xA0) || (lead == 0xF4 && text[1] >= 0x90);
    return overlong || unassigned ? 0 : length;
}

void text_copy(char *to, size_t size, const char *from) {
    size_t length = strnlen(from, size - 1);
    while (length > 0 && is_continuation((unsigned char)from[length])) {
        length--;
    }
    memmove(to, from, length);
    to[length] = '\0';
}

void text_copy_printable(char *to, size_t size, const char *from) {
    const unsigned char *next = (const unsigned char *)from;
    size_t used = 0;
    while (*next != '\0') {
        size_t length = character_length(next);
        bool is_control = *next < 0x20 || *next == 0x7F || (*next == 0xC2 && next[1] < 0xA0);
        bool is_kept = length > 0 && !is_control;
        if (used + (is_kept ? length : 1) >= size) {
            break;
        }
        if (is_kept) {
            memmove(to + used, next, length);
            used += length;
        } else {
            to[used++] = length > 0 ? ' ' : '?';
        }
        next += length > 0 ? length : 1;
    }
    to[used] = '\0';
}

void text_append(char *text, size_t size, const char *format, ...) {
    size_t used = strlen(text);
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text + used, size - used, format, arguments);
    va_end(arguments);
}

bool text_ends_with(const char *text, const char *ending) {
    size_t length = strlen(text);
    size_t ending_length = strlen(ending);
    return length >= ending_length && strcasecmp(text + length - ending_length, ending) == 0;
}

const char *text_base_name(const char *path) {
    const char *slash = strrchr(path, '/');
    return slash != NULL ? slash + 1 : path;
}

const char *text_input_name(const char *path) {
    return strcmp(path, "-") == 0 ? "standard input" : path;
}

size_t text_to_numbers(const char *text, double *numbers, size_t most) {
    for (size_t count = 0; count < most; count++) {
        char *end = NULL;
        numbers[count] = strtod(text, &end);
        if (end == text || !isfinite(numbers[count])) {
            return 0;
        }
        end += strspn(end, " \t");
        if (*end != ',') {
            return *end == '\0' ? count + 1 : 0;
        }
        text = end + 1;
    }
    return 0;
}
