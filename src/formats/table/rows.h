// A table's rows as numbers, each with its time and a value for each channel.
#pragma once

#include "source/source.h"

typedef enum {
    TIME_NONE,
    TIME_INDEX, // counts samples
    TIME_TICKS, // a timer whose unit is not known
    TIME_SECONDS,
    TIME_CLOCK, // seconds too, but perhaps those at which a computer received the rows
} TimeKind;

typedef struct {
    TimeKind kind;
    char name[96];   // for a person: "column 'Time'"
    double unit_s;   // the one that was taken for a time that states none; else 0
    bool is_guessed; // it is a timer without a title, which may count any kind of tick
} Timing;

// All zeros but the width is empty.
typedef struct {
    size_t width;
    size_t count, capacity;
    double *times;     // NaN where a row has none
    float *values;     // NaN for an empty cell, infinite for one over range
    uint32_t *lengths; // the bytes that each row took; 0 for one that was lost on the way
} Rows;

// Column `width` is the time.
static inline double rows_value(const Rows *rows, size_t row, size_t column) {
    return column < rows->width ? rows->values[row * rows->width + column] : rows->times[row];
}

// Makes room for `more` rows. False when memory runs out.
bool rows_reserve(Rows *rows, size_t more);

// Inserts rows with no time and no values.
bool rows_insert_empty(Rows *rows, size_t place, size_t count, uint32_t length);

// Moves the rows from `from` on, so that they start at `to`. There must be room.
void rows_move(Rows *rows, size_t to, size_t from);

// Sets values to NaN.
void row_clear(float *values, size_t count);

// Adds a channel with unknown rails. One with an empty name is named by its number.
void info_add_channel(SourceInfo *info, const char *name, const char *unit);

// Whether any of a row's values is there.
bool row_has_sample(const float *values, size_t width);

enum { REPAIR_ROWS_BEHIND = 32 }; // of the settled rows, so many are to be kept for context

typedef struct {
    bool finds_spikes; // the rows are text from a board
    bool starts_cut;   // the first line may lack its beginning
    bool ends_cut;     // the last line may lack its end
    size_t checked;    // rows before this one have been looked at
    size_t settled;    // rows before this one will not change again
    size_t lost_count; // among the settled
} Repair;

// Moves `settled` on as far as it can. A lost row keeps its length of 0 even when it is bridged.
// False when memory runs out.
bool repair_rows(Repair *repair, Rows *rows, bool is_at_end);
