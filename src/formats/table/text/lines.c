#include "formats/table/text/lines.h"

#include "base/array.h"
#include "base/text.h"

#include <string.h>

enum {
    ENCODING_SAMPLE_BYTES = 512,
    ESCAPE = 0x1B,
    END_OF_DOS_FILE = 0x1A,
};

// Whether nearly every unit of the sample is an ASCII character in this encoding.
static bool is_mostly_ascii(const unsigned char *bytes, size_t size, Encoding encoding) {
    size_t width = encoding.unit_bytes;
    size_t units = size_min(size, ENCODING_SAMPLE_BYTES) / width;
    size_t plain = 0;
    for (size_t i = 0; i < units; i++) {
        const unsigned char *unit = bytes + i * width;
        size_t zeros = 0;
        for (size_t k = 0; k < width; k++) {
            zeros += unit[k] == 0;
        }
        unsigned char low = unit[encoding.is_big_endian ? width - 1 : 0];
        plain += zeros == width - 1 && low >= '\t' && low < 0x7F;
    }
    return units > 0 && 4 * plain > 3 * units;
}

Encoding encoding_detect(const unsigned char *bytes, size_t size) {
    static const struct {
        const char *mark;
        Encoding encoding;
    } WIDE[] = {{"\xFF\xFE\0\0", {4, false}},
                {"\0\0\xFE\xFF", {4, true}},
                {"\xFF\xFE", {2, false}},
                {"\xFE\xFF", {2, true}}};
    for (size_t i = 0; i < COUNT_OF(WIDE); i++) {
        Encoding encoding = WIDE[i].encoding;
        // Line noise can look like a mark, but it is not followed by zeros.
        bool is_marked = size > encoding.unit_bytes &&
                         memcmp(bytes, WIDE[i].mark, encoding.unit_bytes) == 0 &&
                         memchr(bytes, 0, size_min(size, ENCODING_SAMPLE_BYTES)) != NULL;
        if (is_marked) {
            return encoding;
        }
    }
    for (size_t i = 0; i < COUNT_OF(WIDE); i++) {
        if (is_mostly_ascii(bytes, size, WIDE[i].encoding)) {
            return WIDE[i].encoding;
        }
    }
    return (Encoding){1, false};
}

// Writes one character as UTF-8; those beyond 16 bits, which no instrument needs, as '?'.
static char *put_character(char *to, uint32_t code) {
    if (code > 0xFFFF || (code >= 0xD800 && code < 0xE000)) {
        *to++ = '?';
    } else if (code >= 0x800) {
        *to++ = (char)(0xE0 | code >> 12);
        *to++ = (char)(0x80 | (code >> 6 & 0x3F));
        *to++ = (char)(0x80 | (code & 0x3F));
    } else if (code >= 0x80) {
        *to++ = (char)(0xC0 | code >> 6);
        *to++ = (char)(0x80 | (code & 0x3F));
    } else if (code != 0) {
        *to++ = (char)code;
    }
    return to;
}

static char *put_wide(Lines *lines, char *to, const unsigned char *bytes, size_t size) {
    for (size_t i = 0; i < size; i++) {
        lines->unit = lines->encoding.is_big_endian
                          ? lines->unit << 8 | bytes[i]
                          : lines->unit | (uint32_t)bytes[i] << 8 * lines->unit_filled;
        if (++lines->unit_filled == lines->encoding.unit_bytes) {
            to = put_character(to, lines->unit);
            lines->unit = 0;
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
    default: // full-width forms follow ASCII's order
        return code >= 0xFF01 && code <= 0xFF5E ? code - 0xFF01 + '!' : code;
    }
}

// Returns the length of the clean line, which is 0 for a blank one.
static size_t clean_line(const char *text, size_t length, char *clean) {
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
            next += text_take_character((const char *)next, &code);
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
        length = clean_line(text, length, lines->clean);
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
