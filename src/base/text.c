#include "base/text.h"

#include <ctype.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static bool is_continuation(unsigned char byte) {
    return (byte & 0xC0) == 0x80;
}

size_t text_take_character(const char *text, uint32_t *code) {
    const unsigned char *next = (const unsigned char *)text;
    size_t more = *next < 0xC2 || *next > 0xF4 ? 0 : *next < 0xE0 ? 1 : *next < 0xF0 ? 2 : 3;
    *code = more > 0 ? *next & 0x3FU >> more : *next;
    for (size_t i = 1; i <= more; i++) {
        if (!is_continuation(next[i])) {
            *code = *next;
            return 1;
        }
        *code = *code << 6 | (next[i] & 0x3FU);
    }
    return more + 1;
}

void text_copy(char *to, size_t size, const char *from) {
    const char *end = memchr(from, 0, size - 1);
    size_t length = end != NULL ? (size_t)(end - from) : size - 1;
    while (length > 0 && is_continuation((unsigned char)from[length])) {
        length--;
    }
    memmove(to, from, length);
    to[length] = '\0';
}

void text_copy_printable(char *to, size_t size, const char *from) {
    size_t used = 0;
    while (*from != '\0') {
        uint32_t code = 0;
        size_t length = text_take_character(from, &code);
        // UTF-8 allows only the shortest form of a character, and no surrogates.
        size_t shortest = code < 0x80 ? 1 : code < 0x800 ? 2 : code < 0x10000 ? 3 : 4;
        bool is_valid = length == shortest && code <= 0x10FFFF && (code < 0xD800 || code >= 0xE000);
        bool is_kept = is_valid && code >= 0x20 && (code < 0x7F || code >= 0xA0);
        if (used + (is_kept ? length : 1) >= size) {
            break;
        }
        if (is_kept) {
            memmove(to + used, from, length);
            used += length;
        } else {
            to[used++] = is_valid ? ' ' : '?';
        }
        from += is_valid ? length : 1;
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

bool text_agrees_ignoring_case(const char *a, const char *b, size_t length) {
    for (; length > 0 && tolower((unsigned char)*a) == tolower((unsigned char)*b); a++, b++) {
        length = *a == '\0' ? 0 : length - 1;
    }
    return length == 0;
}

bool text_equals_ignoring_case(const char *a, const char *b) {
    return text_agrees_ignoring_case(a, b, SIZE_MAX);
}

bool text_starts_ignoring_case(const char *text, const char *prefix) {
    return text_agrees_ignoring_case(text, prefix, strlen(prefix));
}

bool text_equals_loosely(const char *a, const char *b) {
    for (;; a++, b++) {
        a += strspn(a, " -_");
        b += strspn(b, " -_");
        if (*a == '\0' || tolower((unsigned char)*a) != tolower((unsigned char)*b)) {
            return *a == *b;
        }
    }
}

bool text_occurs_in(const char *text, const void *bytes, size_t size) {
    for (size_t i = 0, length = strlen(text); i + length <= size; i++) {
        if (memcmp((const char *)bytes + i, text, length) == 0) {
            return true;
        }
    }
    return false;
}

const char *text_find_last(const char *text, char character, size_t length) {
    while (length > 0 && text[length - 1] != character) {
        length--;
    }
    return length > 0 ? text + length - 1 : NULL;
}

uint64_t text_hash(uint64_t hash, const char *bytes, size_t size) {
    for (size_t i = 0; i < size; i++) {
        hash = (hash ^ (unsigned char)bytes[i]) * 0x100000001B3;
    }
    return hash;
}

bool text_ends_with(const char *text, const char *ending) {
    size_t length = strlen(text);
    size_t ending_length = strlen(ending);
    return length >= ending_length &&
           text_equals_ignoring_case(text + length - ending_length, ending);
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
