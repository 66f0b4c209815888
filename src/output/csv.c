#include "output/csv.h"

#include "base/number.h"

#include <math.h>
#include <stdint.h>
#include <string.h>

enum { LONGEST_NUMBER = 40, MOST_DECIMALS = 15 };

static const double POWERS_OF_TEN[MOST_DECIMALS + 1] = {
    1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15};

void csv_flush(Csv *csv) {
    fwrite(csv->buffer, 1, csv->used, csv->stream);
    csv->used = 0;
}

static void put(Csv *csv, char character) {
    if (csv->used == sizeof csv->buffer) {
        csv_flush(csv);
    }
    csv->buffer[csv->used++] = character;
}

static void start_cell(Csv *csv) {
    if (csv->used + LONGEST_NUMBER + 1 > sizeof csv->buffer) {
        csv_flush(csv);
    }
    if (csv->is_in_row) {
        csv->buffer[csv->used++] = ',';
    }
    csv->is_in_row = true;
}

static void put_general(Csv *csv, double value, int digits) {
    csv->used += (size_t)snprintf(csv->buffer + csv->used, LONGEST_NUMBER, "%.*g", digits, value);
}

// The last `count` of eight digits, all at once: each step splits every group of digits in two.
// It writes eight bytes, and the buffer has room for what that overshoots.
static inline char *put_up_to_eight(char *text, uint64_t number, int count) {
    uint64_t groups = number / 10000 | number % 10000 << 32;
    uint64_t leading = (groups * 10486 >> 20) & 0x0000007F0000007FU;
    groups = leading | (groups - 100 * leading) << 16;
    leading = (groups * 103 >> 10) & 0x000F000F000F000FU;
    groups = (leading | (groups - 10 * leading) << 8) + 0x3030303030303030U;
    groups = number_little_endian(groups >> (64 - 8 * count));
    memcpy(text, &groups, sizeof groups);
    return text + count;
}

// From 1 to 16 digits, with leading zeros.
static inline char *put_digits(char *text, uint64_t number, int count) {
    if (count == 1) {
        *text = (char)('0' + number);
        return text + 1;
    }
    if (count > 8) {
        text = put_up_to_eight(text, number / 100000000, count - 8);
        return put_up_to_eight(text, number % 100000000, 8);
    }
    return put_up_to_eight(text, number, count);
}

// printf would cost more than the lock-in that made the number.
static void put_fixed(Csv *csv, double value, int decimals) {
    double scaled = fabs(value) * POWERS_OF_TEN[decimals];
    if (scaled >= POWERS_OF_TEN[MOST_DECIMALS]) {
        put_general(csv, value, MOST_DECIMALS);
        return;
    }
    int64_t number = llrint(scaled);
    int64_t unit = (int64_t)POWERS_OF_TEN[decimals];
    int64_t whole = number < unit ? 0 : number / unit;
    int count = 1;
    while (count <= MOST_DECIMALS && (double)whole >= POWERS_OF_TEN[count]) {
        count++;
    }
    char *text = csv->buffer + csv->used;
    *text = '-';
    text = put_digits(text + (value < 0 && number > 0), (uint64_t)whole, count);
    if (decimals > 0) {
        *text = '.';
        text = put_digits(text + 1, (uint64_t)(number - whole * unit), decimals);
    }
    csv->used = (size_t)(text - csv->buffer);
}

void csv_fixed(Csv *csv, double value, int decimals) {
    start_cell(csv);
    if (isfinite(value)) {
        put_fixed(csv, value, decimals);
    }
}

void csv_significant(Csv *csv, double value, int digits) {
    start_cell(csv);
    if (!isfinite(value)) {
        return;
    }
    int decimals = fabs(value) < 1 ? digits : 0;
    while (decimals <= MOST_DECIMALS &&
           fabs(value) * POWERS_OF_TEN[decimals] < POWERS_OF_TEN[digits - 1]) {
        decimals++;
    }
    if (decimals > MOST_DECIMALS) {
        put_general(csv, value, digits);
    } else {
        put_fixed(csv, value, decimals);
    }
}

void csv_text(Csv *csv, const char *text) {
    start_cell(csv);
    char first = text[strspn(text, " ")];
    bool is_formula = first != '\0' && strchr("=+-@\t\r\n", first) != NULL;
    bool is_quoted = is_formula || strpbrk(text, ",;\"\t\r\n") != NULL;
    if (is_quoted) {
        put(csv, '"');
    }
    if (is_formula) {
        put(csv, '\'');
    }
    for (; *text != '\0'; text++) {
        if (*text == '"') {
            put(csv, '"');
        }
        put(csv, *text);
    }
    if (is_quoted) {
        put(csv, '"');
    }
}

void csv_header(Csv *csv, const char *titles) {
    for (; *titles != '\0'; titles++) {
        put(csv, *titles);
    }
    csv_end_row(csv);
}

void csv_end_row(Csv *csv) {
    put(csv, '\n');
    csv->is_in_row = false;
}
