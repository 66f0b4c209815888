#include "output/csv.h"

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

// printf would cost more than the lock-in that made the number.
static void put_fixed(Csv *csv, double value, int decimals) {
    double scaled = fabs(value) * POWERS_OF_TEN[decimals];
    if (scaled >= POWERS_OF_TEN[MOST_DECIMALS]) {
        put_general(csv, value, MOST_DECIMALS);
        return;
    }
    uint64_t rest = (uint64_t)llrint(scaled);
    char *text = csv->buffer + csv->used;
    if (value < 0 && rest > 0) {
        *text++ = '-';
    }
    int digits = decimals + 1;
    while (digits <= MOST_DECIMALS && (double)rest >= POWERS_OF_TEN[digits]) {
        digits++;
    }
    char *end = text + digits + (decimals > 0);
    char *next = end;
    for (int i = 0; i < decimals; i++, rest /= 10) {
        *--next = (char)('0' + rest % 10);
    }
    if (decimals > 0) {
        *--next = '.';
    }
    for (; next > text; rest /= 10) {
        *--next = (char)('0' + rest % 10);
    }
    csv->used = (size_t)(end - csv->buffer);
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
    int decimals = 0;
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
