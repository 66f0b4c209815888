#include "output/live/terminal_draw.h"

#include "base/array.h"
#include "dsp/stats.h"

#include <curses.h>
#include <langinfo.h>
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
    [INK_WARNING] = {COLOR_YELLOW, A_NORMAL, A_NORMAL},
    [INK_BAD] = {COLOR_RED, A_BOLD, A_BOLD},
    [INK_ALARM] = {COLOR_RED, A_BOLD | A_REVERSE, A_BOLD | A_REVERSE},
};

Pen pen_create(bool wants_colour) {
    // The Linux console speaks UTF-8, but its fonts have no Braille.
    Pen pen = {strcmp(nl_langinfo(CODESET), "UTF-8") == 0 && strcmp(termname(), "linux") != 0,
               wants_colour && has_colors() && start_color() == OK && use_default_colors() == OK};
    for (short ink = 0; pen.has_colour && ink < INK_COUNT; ink++) {
        init_pair((short)(ink + 1), INKS[ink].colour, DEFAULT_COLOUR);
    }
    return pen;
}

static void dip(Pen pen, Ink ink, attr_t more) {
    attr_set((pen.has_colour ? INKS[ink].with_colour : INKS[ink].without_colour) | more,
             (short)(pen.has_colour ? ink + 1 : 0), NULL);
}

// Reads one character, and returns its length in bytes. What cannot be shown is a question mark.
static size_t decode(const char *text, wchar_t *symbol) {
    size_t length = mbrtowc(symbol, text, MB_CUR_MAX, &(mbstate_t){0});
    bool is_valid = length <= MB_CUR_MAX;
    *symbol = is_valid && wcwidth(*symbol) > 0 ? *symbol : L'?';
    return is_valid ? length : 1;
}

static Box write_bytes(Box box, const char *text, size_t size) {
    for (size_t i = 0; i < size;) {
        wchar_t symbol = 0;
        i += decode(text + i, &symbol);
        if (wcwidth(symbol) > box.width) {
            box.width = 0;
            break;
        }
        if (box.height > 0) {
            mvaddnwstr(box.row, box.column, &symbol, 1);
        }
        box.column += wcwidth(symbol);
        box.width -= wcwidth(symbol);
    }
    return box;
}

Box pen_text(Pen pen, Box box, Ink ink, const char *text) {
    dip(pen, ink, A_NORMAL);
    return write_bytes(box, text, strlen(text));
}

int pen_paragraph(Pen pen, Box box, Ink ink, const char *text) {
    dip(pen, ink, A_NORMAL);
    int rows = 0;
    for (; *text != '\0' && box.width > 0; rows++) {
        size_t length = size_min(strlen(text), (size_t)box.width);
        const char *space = text[length] != '\0' ? memrchr(text, ' ', length + 1) : NULL;
        length = space != NULL ? (size_t)(space - text) : length;
        write_bytes((Box){box.row + rows, box.column, box.height - rows, box.width}, text, length);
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
                write_bytes(
                    (Box){box.row + row, box.column + across, box.height - row, box.width - across},
                    block, strlen(block));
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

void pen_chart(Pen pen, Box box, Ink ink, const float *values, size_t count, double low,
               double high) {
    dip(pen, ink, A_NORMAL);
    double last = (double)count - 1;
    double scale = (box.height * DOTS_DOWN - 1) / (high - low);
    for (int column = 0; column < box.width && high > low; column++) {
        Stroke strokes[DOTS_ACROSS];
        double step = last / (box.width * DOTS_ACROSS);
        for (int across = 0; across < DOTS_ACROSS; across++) {
            double from = (column * DOTS_ACROSS + across) * step;
            strokes[across] = find_stroke(values, from, fmin(from + step, last), high, scale);
        }
        for (int row = 0; row < box.height; row++) {
            wchar_t symbol = chart_symbol(pen, strokes, row);
            if (symbol != L' ') {
                mvaddnwstr(box.row + row, box.column + column, &symbol, 1);
            }
        }
    }
}
