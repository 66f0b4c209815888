#include "output/figure/lettering.h"

#include "base/array.h"
#include "base/text.h"

#include <string.h>

static const char ELLIPSIS[] = "…";

// A character's width is counted at its first byte.
static double byte_width_em(char byte) {
    static const struct {
        const char *characters;
        double width_em;
    } CLASSES[] = {
        {" ',./:;IJ\\ijl|-f", 0.32}, {"!()[]rt", 0.40},   {"\"*?_`csz", 0.52}, {"ABCKRVXZ", 0.69},
        {"&DGHNOQU", 0.77},          {"#+<=>M^w~", 0.84}, {"%@Wm", 0.98},
    };
    unsigned char code = (unsigned char)byte;
    if (code >= 0x80) {
        // Accents, Greek and Cyrillic; then dashes and signs; then the square scripts.
        return code < 0xC0 ? 0 : code < 0xE0 ? 0.68 : code <= 0xE2 ? 0.75 : 1.1;
    }
    for (size_t i = 0; i < COUNT_OF(CLASSES); i++) {
        if (strchr(CLASSES[i].characters, byte) != NULL) {
            return CLASSES[i].width_em;
        }
    }
    return 0.63;
}

double lettering_width_em(const char *text) {
    double width_em = 0;
    for (; *text != '\0'; text++) {
        width_em += byte_width_em(*text);
    }
    return width_em;
}

// How many bytes fit, in whole characters. At least one character does.
static size_t fitting_length(const char *text, double width_em, size_t size) {
    size_t length = 0;
    size_t whole = 0;
    for (; text[length] != '\0' && text[length] != '\n'; length++) {
        double character_em = byte_width_em(text[length]);
        whole = character_em > 0 ? length : whole;
        width_em -= character_em;
        if (length + 1 == size || (width_em < 0 && whole > 0)) {
            return whole > 0 ? whole : length;
        }
    }
    return length;
}

const char *lettering_take_line(const char *text, double width_em, char *line, size_t size) {
    size_t length = fitting_length(text, width_em, size);
    if (text[length] != '\0' && text[length] != '\n') {
        const char *space = text_find_last(text, ' ', length + 1);
        length = space != NULL && space > text ? (size_t)(space - text) : length;
    }
    memcpy(line, text, length);
    line[length] = '\0';
    text_copy_printable(line, size, line);
    return text + length + (text[length] == ' ' || text[length] == '\n');
}

void lettering_shorten(const char *text, double width_em, char *line, size_t size) {
    text_copy_printable(line, size, text);
    if (lettering_width_em(line) > width_em) {
        line[fitting_length(line, width_em - 1, size - strlen(ELLIPSIS))] = '\0';
        text_append(line, size, "%s", ELLIPSIS);
    }
}
