#include "formats/table/text/lines.h"

#include "base/array.h"
#include "base/text.h"

#include <string.h>

enum {
    ENCODING_SAMPLE_BYTES = 512,
    ESCAPE = 0x1B,
    END_OF_DOS_FILE = 0x1A,
};

// The character that one unit of a wide encoding holds.
static uint32_t unit_at(const unsigned char *bytes, Encoding encoding) {
    uint32_t code = 0;
    for (size_t i = 0; i < encoding.unit_bytes; i++) {
        code = code << 8 | bytes[encoding.is_big_endian ? i : encoding.unit_bytes - 1 - i];
    }
    return code;
}

Encoding encoding_detect(const unsigned char *bytes, size_t size) {
    static const Encoding WIDE[] = {{4, false}, {4, true}, {2, false}, {2, true}};
    Encoding found = {1, false};
    size = size_min(size, ENCODING_SAMPLE_BYTES);
    for (const Encoding *wide = WIDE; wide < WIDE + COUNT_OF(WIDE); wide++) {
        // Line noise can look like a byte-order mark, but it is not followed by zeros.
        if (size > wide->unit_bytes && unit_at(bytes, *wide) == 0xFEFF &&
            memchr(bytes, 0, size) != NULL) {
            return *wide;
        }
        size_t units = size / wide->unit_bytes;
        size_t ascii = 0;
        for (size_t i = 0; i < units; i++) {
            uint32_t code = unit_at(bytes + i * wide->unit_bytes, *wide);
            ascii += code >= '\t' && code < 0x7F;
        }
        found = found.unit_bytes == 1 && 4 * ascii > 3 * units ? *wide : found;
    }
    return found;
}

// Writes one character as UTF-8; those beyond 16 bits, which no instrument needs, as '?'.
static char *put_character(char *to, uint32_t code) {
    static const unsigned LEADS[] = {0, 0xC0, 0xE0};
    code = code > 0xFFFF || (code >= 0xD800 && code < 0xE000) ? '?' : code;
    int more = (code >= 0x80) + (code >= 0x800);
    for (int i = more; i >= 0 && code != 0; i--) {
        *to++ = (char)(i == more ? LEADS[i] | code >> 6 * i : 0x80 | (code >> 6 * i & 0x3F));
    }
    return to;
}

static char *put_wide(Lines *lines, char *to, const unsigned char *bytes, size_t size) {
    for (size_t i = 0; i < size; i++) {
        lines->unit[lines->unit_filled++] = bytes[i];
        if (lines->unit_filled == lines->encoding.unit_bytes) {
            to = put_character(to, unit_at(lines->unit, lines->encoding));
            lines->unit_filled = 0;
        }
    }
    return to;
}

static char *put_without_zeros(char *to, const unsigned char *bytes, size_t size) {
    if (memchr(bytes, 0, size) == NULL) {
        return (char *)memcpy(to, bytes, size) + size;
    }
    for (size_t i = 0; i < size; i++) {
        *to = (char)bytes[i];
        to += bytes[i] != 0;
    }
    return to;
}

bool lines_add(Lines *lines, const unsigned char *bytes, size_t size, Error *error) {
    size_t left = lines->end - lines->start;
    if (left > TABLE_MOST_LINE_BYTES) {
        return fail(error,
                    "line %zu is longer than the limit of %d bytes: export a table with one "
                    "sample to a line, and transpose one that runs across",
                    lines->number + size_max(size_max(lines->feeds, lines->returns), 1),
                    TABLE_MOST_LINE_BYTES);
    }
    memmove(lines->buffer, lines->buffer + lines->start, left);
    char *end = lines->encoding.unit_bytes > 1
                    ? put_wide(lines, lines->buffer + left, bytes, size)
                    : put_without_zeros(lines->buffer + left, bytes, size);
    memset(end, 0, NUMBER_PADDING);
    lines->start = 0;
    lines->end = (size_t)(end - lines->buffer);
    return true;
}

// The plain character that a typographic one stands for; 0 for one that means nothing.
static uint32_t plain_character(uint32_t code) {
    switch (code) {
    case 0xFEFF: // byte-order mark
    case 0x200B: // zero-width space
    case END_OF_DOS_FILE:
        return 0;
    case 0xA0:   // no-break space
    case 0x2009: // thin space
    case 0x202F: // narrow no-break space
        return ' ';
    case 0x2013: // en dash
    case 0x2212: // minus
        return '-';
    case 0x2019:
        return '\'';
    case 0x3BC: // Greek mu, for the micro sign
        return 0xB5;
    case 0x2082: // the subscript of SpO2
        return '2';
    default: // full-width forms follow ASCII's order
        return code >= 0xFF01 && code <= 0xFF5E ? code - 0xFF01 + '!' : code;
    }
}

// Returns the length of the clean line, which is 0 for a blank one.
static size_t clean_line(Lines *lines, const char *text, size_t length) {
    char *clean = lines->clean;
    const unsigned char *next = (const unsigned char *)text;
    const unsigned char *end = next + length;
    char *to = clean;
    while (next < end) {
        if (*next >= ' ' && *next < 0x80) {
            *to++ = (char)*next++;
        } else if (*next == ESCAPE && next[1] == '[') { // a terminal's colours
            next += 3 + strspn((const char *)next + 2, "0123456789;?");
        } else {
            uint32_t code = 0;
            size_t size = text_take_character((const char *)next, &code);
            lines->has_stray_bytes |= size == 1 && code >= 0x80;
            next += size;
            to = put_character(to, plain_character(code));
        }
    }
    while (to > clean && to[-1] == ' ') {
        to--;
    }
    *to = '\0';
    return (size_t)(to - clean);
}

bool lines_next(Lines *lines, bool is_at_end, Line *line) {
    for (;;) {
        const char *text = lines->buffer + lines->start;
        for (; *text == '\n' || *text == '\r'; text++) {
            lines->feeds += *text == '\n';
            lines->returns += *text == '\r';
        }
        lines->start = (size_t)(text - lines->buffer);
        size_t length = strcspn(text, "\r\n");
        if (length == 0 || (text[length] == '\0' && !is_at_end) || length > TABLE_MOST_LINE_BYTES) {
            return false;
        }
        lines->start += length;
        length = clean_line(lines, text, length);
        if (length > 0) {
            // CR LF, LF CR and CR CR LF are each one ending.
            size_t endings = lines->feeds > 0 ? lines->feeds : lines->returns;
            size_t blanks = endings - (endings > 0 && lines->number > 0);
            *line = (Line){lines->clean, length, blanks};
            lines->number += blanks + 1;
            lines->feeds = lines->returns = 0;
            return true;
        }
    }
}
