#include "output/csv.h"

#include "base/number.h"

#include <math.h>
#include <stdint.h>
#include <string.h>

enum { LONGEST_NUMBER = 40, MOST_DECIMALS = 15, DIGITS_HELD = 16 };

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

// Eight digits at once, with leading zeros: each step splits every group of digits in two.
static void put_eight_digits(char *text, uint64_t number) {
    uint64_t groups = number / 10000 | number % 10000 << 32;
    uint64_t leading = (groups * 10486 >> 20) & 0x0000007F0000007FU;
    groups = leading | (groups - 100 * leading) << 16;
    leading = (groups * 103 >> 10) & 0x000F000F000F000FU;
    groups = number_little_endian((leading | (groups - 10 * leading) << 8) + 0x3030303030303030U);
    memcpy(text, &groups, sizeof groups);
}

// printf would cost more than the lock-in that made the number.
static void put_fixed(Csv *csv, double value, int decimals) {
    double scaled = fabs(value) * POWERS_OF_TEN[decimals];
    if (scaled >= POWERS_OF_TEN[MOST_DECIMALS]) {
        put_general(csv, value, MOST_DECIMALS);
        return;
    }
    uint64_t number = (uint64_t)llrint(scaled);
    char digits[2 * DIGITS_HELD] = "00000000";
    if (number >= 100000000) {
        put_eight_digits(digits, number / 100000000);
    }
    put_eight_digits(digits + 8, number % 100000000);
    int whole = 1;
    while (decimals + whole <= MOST_DECIMALS && (double)number >= POWERS_OF_TEN[decimals + whole]) {
        whole++;
    }
    // Copies of a fixed length are quicker, and the buffer has room for what they overshoot.
    char *text = csv->buffer + csv->used;
    *text = '-';
    text += value < 0 && number > 0;
    memcpy(text, digits + DIGITS_HELD - decimals - whole, DIGITS_HELD);
    text[whole] = '.';
    memcpy(text + whole + 1, digits + DIGITS_HELD - decimals, DIGITS_HELD);
    csv->used = (size_t)(text - csv->buffer) + (size_t)(whole + (decimals > 0) + decimals);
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
