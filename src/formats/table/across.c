#include "formats/table/across.h"

#include "base/array.h"
#include "base/os/disk.h"
#include "base/text.h"
#include "formats/table/text/cells.h"

#include <errno.h>
#include <stdlib.h>

enum {
    MOST_ROWS = 8,
    LEAST_CELLS = 32,
    MOST_OTHER_LINES = 64,
    SAMPLE_BYTES = 4096, // of a line, by which it is judged
    LONGEST_CELL = 64,
    LINE_END = -1,
};

// Reads one line. Leaving out the zeros makes ASCII of UTF-16.
typedef struct {
    int descriptor;
    int64_t offset; // of the next byte
    unsigned char bytes[SAMPLE_BYTES];
    size_t next, count;
    int failure; // errno
    bool has_ended, has_more_lines;
} Cursor;

typedef struct {
    Cursor cursor; // at its first number
    size_t column; // of that number
    char title[LONGEST_CELL];
} Row;

typedef struct {
    Row rows[MOST_ROWS];
    size_t count;
    char delimiter;
    char text[2 * MOST_OTHER_LINES *
              SAMPLE_BYTES]; // the other lines, and then what is to be written
} Across;

static int take_byte(Cursor *cursor) {
    while (!cursor->has_ended) {
        if (cursor->next == cursor->count) {
            cursor->count =
                disk_read(cursor->descriptor, cursor->offset, cursor->bytes, sizeof cursor->bytes);
            cursor->next = 0;
            cursor->failure = errno;
        }
        cursor->has_more_lines = cursor->count > 0;
        int byte = cursor->has_more_lines ? cursor->bytes[cursor->next++] : '\n';
        cursor->offset++;
        cursor->has_ended = byte == '\n' || byte == '\r';
        if (!cursor->has_ended && byte != 0 && byte < 0xFE) {
            return byte;
        }
    }
    return LINE_END;
}

static bool starts_number(const char *text) {
    text += strspn(text, " \"[");
    return is_digit(text[strspn(text, "+-.")]) || cell_take_word(text, &(Cell){0}) > 0;
}

// The delimiter of a line that is nearly all numbers, and many; 0 for any other line.
static char find_delimiter(const char *line) {
    for (const char *delimiter = "\t; ,"; *delimiter != '\0'; delimiter++) {
        size_t counts[2] = {0}; // of the other cells, and of the numbers
        for (const char *next = strchr(line + 1, *delimiter); next != NULL;
             next = strchr(next + 1, *delimiter)) {
            if (next[-1] != ',' && next[-1] != *delimiter) {
                counts[starts_number(next + 1)]++;
            }
        }
        if (counts[1] + 1 >= LEAST_CELLS && counts[0] <= 2 + counts[1] / LEAST_CELLS) {
            return *delimiter;
        }
    }
    return 0;
}

// Many in a line that is no row are the titles of a wide table.
static size_t count_cells(const char *line) {
    size_t count = 1;
    for (; *line != '\0'; line++) {
        count += strchr("\t;, ", *line) != NULL && line[1] != ' ';
    }
    return count;
}

// The title is what comes before the first number: "red,1,2", "red: 1 2" or "red = [1, 2".
static void start_row(Row *row, const char *line, char delimiter) {
    size_t mark = strncmp(line, "\xEF\xBB\xBF", 3) == 0 ? 3 : 0;
    bool may_start = true;
    bool is_quoted = false;
    for (size_t i = 0; line[i] != '\0' && !(may_start && starts_number(line + i)); i++) {
        char byte = (char)take_byte(&row->cursor);
        is_quoted ^= byte == '"';
        row->column += byte == delimiter && delimiter != ' ' && !is_quoted;
        may_start = i < mark || byte == delimiter || byte == ':' || byte == '=';
        if (!may_start || row->title[0] != '\0') {
            text_append(row->title, sizeof row->title, "%c", may_start || byte == '"' ? ' ' : byte);
        }
    }
}

static bool find_rows(Across *across, int descriptor) {
    Cursor cursor = {descriptor, .has_more_lines = true};
    for (size_t others = 0; cursor.has_more_lines;) {
        int64_t start = cursor.offset;
        char line[SAMPLE_BYTES - 1];
        size_t length = 0;
        cursor.has_ended = false;
        while (length + 1 < sizeof line && !cursor.has_ended) {
            int byte = take_byte(&cursor);
            line[length] = (char)byte;
            length += byte != LINE_END;
        }
        // A spreadsheet pads the short lines to the length of the long ones.
        while (length > 0 && strchr("\t;,", line[length - 1]) != NULL) {
            length--;
        }
        line[length] = '\0';
        char delimiter = (char)(length > 0 ? find_delimiter(line) : 0);
        bool is_bare = strspn(line, "0123456789+-.eE\t;, ") == length;
        if (delimiter != 0 && across->count < MOST_ROWS) {
            Row *row = &across->rows[across->count++];
            row->cursor = (Cursor){descriptor, .offset = start};
            start_row(row, line, delimiter);
            across->delimiter = delimiter;
        } else if (delimiter != 0 || count_cells(line) >= LEAST_CELLS || length > sizeof line / 2 ||
                   ++others == MOST_OTHER_LINES ||
                   (starts_number(line) && (across->count > 0 || is_bare))) {
            return false;
        } else if (length > 0) {
            text_append(across->text, sizeof across->text, "%s\n", line);
        }
        while (take_byte(&cursor) != LINE_END) {
        }
    }
    return across->count > 0;
}

// Copies a cell without the brackets of a list, and returns where the copy ends.
static char *copy_cell(Cursor *cursor, char delimiter, char *to) {
    const char *start = to;
    bool is_quoted = false;
    for (int byte = take_byte(cursor); byte != LINE_END; byte = take_byte(cursor)) {
        is_quoted ^= byte == '"';
        if (byte == delimiter && !is_quoted && (byte != ' ' || to > start)) {
            break;
        }
        if (strchr(to > start ? "[];" : "[]; ", byte) == NULL && to - start < LONGEST_CELL) {
            *to++ = (char)byte;
        }
    }
    return to;
}

static bool write_turned(Across *across, int turned, Error *error) {
    const Row *last = across->rows + across->count - 1;
    char *end = across->text + strlen(across->text);
    char delimiter = (char)(across->delimiter == ' ' ? '\t' : across->delimiter);
    for (const Row *row = across->rows; row <= last && last->title[0] != '\0'; row++) {
        end += snprintf(end, LONGEST_CELL + 1, "%s%c", row->title, row < last ? delimiter : '\n');
    }
    // The rows keep their columns, so one whose first samples are missing starts later.
    size_t column = SIZE_MAX;
    for (const Row *row = across->rows; row <= last; row++) {
        column = size_min(column, row->column);
    }
    int64_t written = 0;
    for (bool has_more = true; has_more; column++) {
        has_more = false;
        for (Row *row = across->rows; row <= last; row++) {
            end = column < row->column ? end : copy_cell(&row->cursor, across->delimiter, end);
            *end++ = (char)(row < last ? delimiter : '\n');
            has_more = has_more || !row->cursor.has_ended;
            if (row->cursor.failure != 0) {
                errno = row->cursor.failure;
                return disk_fail_reading(error);
            }
        }
        size_t size = (size_t)(end - across->text);
        if (size > sizeof across->text / 2 || !has_more) {
            if (disk_write(turned, written, across->text, size) < size) {
                return disk_fail_temporary(error);
            }
            written += (int64_t)size;
            end = across->text;
        }
    }
    return true;
}

bool across_turn(int descriptor, int *turned, Error *error) {
    *turned = -1;
    Across *across = calloc(1, sizeof *across);
    bool is_done = across != NULL || fail_memory(error);
    if (across != NULL && find_rows(across, descriptor)) {
        *turned = disk_open_temporary();
        is_done = *turned >= 0 ? write_turned(across, *turned, error) : disk_fail_temporary(error);
    }
    free(across);
    return is_done;
}
