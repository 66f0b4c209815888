#include "output/live/terminal_draw.h"

#include "base/array.h"
#include "base/text.h"
#include "dsp/stats.h"

#include <curses.h>
#include <langinfo.h>
#include <limits.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <wchar.h>

// A chart's cell is a Braille pattern of 2 by 4 dots.
enum { DOTS_ACROSS = 2, DOTS_DOWN = 4, BRAILLE_BLANK = 0x2800, DEFAULT_COLOUR = -1 };

static const struct {
    short colour;
    attr_t with_colour, without_colour;
} INKS[INK_COUNT] = {
    [INK_PLAIN] = {DEFAULT_COLOUR, A_NORMAL, A_NORMAL},
    [INK_FAINT] = {DEFAULT_COLOUR, A_DIM, A_NORMAL},
    [INK_STRONG] = {DEFAULT_COLOUR, A_BOLD, A_BOLD},
    [INK_BAR] = {DEFAULT_COLOUR, A_REVERSE, A_REVERSE},
    [INK_GOOD] = {COLOR_GREEN, A_BOLD, A_BOLD},
    [INK_TREND] = {COLOR_CYAN, A_BOLD, A_BOLD},
    [INK_IR] = {COLOR_MAGENTA, A_BOLD, A_BOLD},
    [INK_WARNING] = {COLOR_YELLOW, A_NORMAL, A_NORMAL},
    [INK_BAD] = {COLOR_RED, A_BOLD, A_BOLD},
    [INK_ALARM] = {COLOR_RED, A_BOLD | A_REVERSE, A_BOLD | A_REVERSE},
};

Box box_take_rows(Box *box, int rows) {
    rows = rows < box->height ? rows : box->height;
    Box taken = {box->row, box->column, rows, box->width};
    box->row += rows;
    box->height -= rows;
    return taken;
}

Pen pen_create(bool wants_colour) {
    // The Linux console speaks UTF-8, but its fonts have no Braille.
    Pen pen = {strcmp(nl_langinfo(CODESET), "UTF-8") == 0 && strcmp(termname(), "linux") != 0,
               wants_colour && has_colors() && start_color() == OK && use_default_colors() == OK};
    for (short ink = 0; pen.has_colour && ink < INK_COUNT; ink++) {
        init_pair((short)(ink + 1), INKS[ink].colour, DEFAULT_COLOUR);
    }
    return pen;
}

static attr_t attributes_of(Pen pen, Ink ink) {
    return pen.has_colour ? INKS[ink].with_colour : INKS[ink].without_colour;
}

static short pair_of(Pen pen, Ink ink) {
    return (short)(pen.has_colour ? ink + 1 : 0);
}

static void dip(Pen pen, Ink ink, attr_t more) {
    attr_set(attributes_of(pen, ink) | more, pair_of(pen, ink), NULL);
}

enum { MOST_STAND_INS = 3 };

// Reads one character of UTF-8 as what the terminal can show of it, and returns its length in
// bytes.
static size_t decode(Pen pen, const char *text, wchar_t shown[MOST_STAND_INS + 1]) {
    static const struct {
        wchar_t symbol, ascii[MOST_STAND_INS + 1];
    } STAND_INS[] = {{L'µ', L"u"}, {L'×', L"x"}, {L'°', L"deg"}, {L'τ', L"tau"}};
    uint32_t code = 0;
    size_t length = text_take_character(text, &code);
    bool is_stray = length == 1 && code > 0x7F;
    shown[0] = !is_stray && wcwidth((wchar_t)code) > 0 ? (wchar_t)code : L'?';
    shown[1] = L'\0';
    for (size_t i = 0; i < COUNT_OF(STAND_INS) && !pen.has_unicode; i++) {
        if ((wchar_t)code == STAND_INS[i].symbol) {
            memcpy(shown, STAND_INS[i].ascii, sizeof STAND_INS[i].ascii);
        }
    }
    return length;
}

static Box write_bytes(Pen pen, Box box, const char *text, size_t size) {
    for (size_t i = 0; i < size;) {
        wchar_t shown[MOST_STAND_INS + 1];
        i += decode(pen, text + i, shown);
        int width = wcswidth(shown, MOST_STAND_INS);
        if (width > box.width) {
            box.width = 0;
            break;
        }
        if (box.height > 0) {
            mvaddwstr(box.row, box.column, shown);
        }
        box = box_within(box, 0, width);
    }
    return box;
}

Box pen_text(Pen pen, Box box, Ink ink, const char *text) {
    dip(pen, ink, A_NORMAL);
    return write_bytes(pen, box, text, strlen(text));
}

static int width_of(Pen pen, const char *text, size_t size) {
    return write_bytes(pen, (Box){.width = INT_MAX}, text, size).column;
}

int pen_width(Pen pen, const char *text) {
    return width_of(pen, text, strlen(text));
}

Box pen_parts(Pen pen, Box box, Ink ink, const char *text) {
    dip(pen, ink, A_NORMAL);
    while (*text != '\0') {
        const char *gap = strstr(text, "  ");
        size_t length = gap != NULL ? (size_t)(gap - text) : strlen(text);
        if (width_of(pen, text, length) > box.width) {
            break;
        }
        box = box_within(write_bytes(pen, box, text, length), 0, 2);
        text += length + strspn(text + length, " ");
    }
    return box;
}

int pen_paragraph(Pen pen, Box box, Ink ink, const char *text) {
    dip(pen, ink, A_NORMAL);
    int rows = 0;
    for (; *text != '\0' && box.width > 0; rows++) {
        size_t length = size_min(strlen(text), (size_t)box.width);
        const char *space = text[length] != '\0' ? memrchr(text, ' ', length + 1) : NULL;
        length = space != NULL ? (size_t)(space - text) : length;
        write_bytes(pen, box_within(box, rows, 0), text, length);
        text += length + (text[length] == ' ');
    }
    return rows;
}

void pen_fill(Pen pen, Box box, Ink ink, const char *unicode, const char *ascii) {
    while (box.width > 0) {
        box = pen_text(pen, box, ink, pen.has_unicode ? unicode : ascii);
    }
}

void pen_large(Pen pen, Box box, Ink ink, const char *digits) {
    // An octal digit for each row of three dots, from the top. The last is the dash.
    static const unsigned SHAPES[] = {075557, 026227, 071747, 071717, 055711, 074717,
                                      074757, 071111, 075757, 075717, 000700};
    dip(pen, ink, pen.has_unicode ? A_NORMAL : A_REVERSE);
    for (int place = 0; digits[place] != '\0'; place++) {
        unsigned shape = SHAPES[digits[place] == '-' ? 10 : digits[place] - '0'];
        for (int dot = 0; dot < 3 * PEN_DIGIT_HEIGHT; dot++) {
            int row = dot / 3;
            int across = place * PEN_DIGIT_WIDTH + dot % 3 * 2;
            const char *block = pen.has_unicode ? "██" : "##";
            if (shape >> (3 * PEN_DIGIT_HEIGHT - 1 - dot) & 1) {
                write_bytes(pen, box_within(box, row, across), block, strlen(block));
            }
        }
    }
}

typedef struct {
    double top, bottom; // in dots from the top; top is the greater where nothing is drawn
} Stroke;

// The heights that the line passes through between two places among the values.
static Stroke find_stroke(const float *values, double from, double to, double high, double scale) {
    Stroke stroke = {INFINITY, -INFINITY};
    for (size_t i = (size_t)from; i <= (size_t)ceil(to); i++) {
        double place = clamp((double)i, from, to);
        double before = values[(size_t)place];
        double value = before + (values[(size_t)ceil(place)] - before) * (place - floor(place));
        stroke.top = fmin(stroke.top, (high - value) * scale);
        stroke.bottom = fmax(stroke.bottom, (high - value) * scale);
    }
    return stroke;
}

static wchar_t chart_symbol(Pen pen, const Stroke strokes[DOTS_ACROSS], int row) {
    static const int BITS[DOTS_DOWN][DOTS_ACROSS] = {{1, 8}, {2, 16}, {4, 32}, {64, 128}};
    // By which of the four rows of dots are set, the top one in the lowest bit.
    static const char ASCII[] = " '-'-:-|_:::.:||";
    int dots = 0;
    int rows = 0;
    for (int down = 0; down < DOTS_DOWN; down++) {
        for (int across = 0; across < DOTS_ACROSS; across++) {
            double height = row * DOTS_DOWN + down;
            if (height > strokes[across].top - 0.5 && height <= strokes[across].bottom + 0.5) {
                dots |= BITS[down][across];
                rows |= 1 << down;
            }
        }
    }
    return pen.has_unicode && dots != 0 ? (wchar_t)(BRAILLE_BLANK + dots) : ASCII[rows];
}

void pen_band(Pen pen, Box box, Ink ink, Band band, double low, double high) {
    dip(pen, ink, A_NORMAL);
    double last = (double)band.count - 1;
    double scale = (box.height * DOTS_DOWN - 1) / (high - low);
    for (int column = 0; column < box.width && high > low; column++) {
        Stroke strokes[DOTS_ACROSS];
        double step = last / (box.width * DOTS_ACROSS);
        for (int across = 0; across < DOTS_ACROSS; across++) {
            double from = (column * DOTS_ACROSS + across) * step;
            double to = fmin(from + step, last);
            strokes[across] = (Stroke){find_stroke(band.highest, from, to, high, scale).top,
                                       find_stroke(band.lowest, from, to, high, scale).bottom};
        }
        for (int row = 0; row < box.height; row++) {
            wchar_t symbol = chart_symbol(pen, strokes, row);
            if (symbol != L' ') {
                mvaddnwstr(box.row + row, box.column + column, &symbol, 1);
            }
        }
    }
}

void pen_tint(Pen pen, Box box, Ink ink) {
    for (int row = 0; row < box.height && box.width > 0; row++) {
        mvchgat(box.row + row, box.column, 1, attributes_of(pen, ink), pair_of(pen, ink), NULL);
    }
}
