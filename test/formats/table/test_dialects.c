// Random tables, written in random dialects, must read back as they were.
#include "support/unit.h"

#include "base/random.h"
#include "base/text.h"
#include "support/reading.h"

#include <iconv.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { CASES = 300, MOST_CHANNELS = 4, MOST_ROWS = 400 };

typedef enum {
    NO_TIME,
    SECONDS,
    MILLISECONDS,
    MICROSECONDS,
    CLOCK,
    DATES,
    INDEX,
    TIME_STYLES
} TimeStyle;

typedef struct {
    const char *delimiter, *ending, *encoding, *joint; // a joint makes "label=value"
    int digits;
    char notation;
    TimeStyle time;
    bool has_comma, is_quoted, has_mark, has_banner, has_messages, in_millivolts, has_units_row,
        has_nuls;
    size_t channel_count, row_count, gap_start, gap_end;
    double rate_hz;
    double values[MOST_ROWS][MOST_CHANNELS];
} Table;

static const char *const NAMES[MOST_CHANNELS] = {"red", "IR", "Aux", "Dunkelstrom"};

static size_t below(Random *random, size_t count) {
    return random_bits(random) % count;
}

#define PICK(random, type, ...)                                                                    \
    ((type[]){__VA_ARGS__})[below(random, sizeof((type[]){__VA_ARGS__}) / sizeof(type))]

static void choose(Random *random, Table *table) {
    table->delimiter = PICK(random, const char *, ",", ", ", ";", "\t", " ", "   ", "|");
    table->ending = PICK(random, const char *, "\n", "\r\n", "\r", "\n\r", "\r\r\n", "\n\n");
    table->encoding =
        PICK(random, const char *, "UTF-8", "UTF-8", "UTF-16LE", "UTF-16BE", "ISO-8859-1");
    table->joint = PICK(random, const char *, NULL, NULL, NULL, NULL, "=", ": ");
    table->digits = 5 + (int)below(random, 14);
    table->notation = "fgeE"[below(random, 4)];
    table->time = below(random, TIME_STYLES);
    bool is_delimited = table->joint == NULL;
    table->is_quoted = is_delimited && below(random, 4) == 0;
    table->has_comma =
        is_delimited && (table->delimiter[0] != ',' || table->is_quoted) && below(random, 2) == 0;
    table->has_mark = table->encoding[0] == 'U' && below(random, 2) == 0;
    table->has_banner = below(random, 2) == 0;
    table->has_messages = below(random, 3) == 0;
    table->in_millivolts = below(random, 2) == 0;
    table->has_units_row = is_delimited && below(random, 3) == 0;
    table->has_nuls = below(random, 5) == 0;
    table->channel_count = 1 + below(random, MOST_CHANNELS);
    table->row_count = 100 + below(random, MOST_ROWS - 100);
    table->rate_hz = PICK(random, double, 25, 100, 128, 300, 1000, 22050);
    table->gap_start = 20 + below(random, 40);
    table->gap_end = table->gap_start +
                     (table->time != NO_TIME && below(random, 3) == 0 ? 1 + below(random, 30) : 0);
    for (size_t i = 0; i < table->channel_count; i++) {
        double level = random_uniform(random, -2, 3);
        for (size_t row = 0; row < table->row_count; row++) {
            table->values[row][i] =
                level + sin(0.2 * (double)(row + 5 * i)) + 0.01 * random_normal(random);
        }
    }
}

static void add_cell(Text *text, const Table *table, bool is_first, const char *label, char *cell) {
    char *point = strchr(cell, '.');
    if (table->has_comma && point != NULL) {
        *point = ',';
    }
    const char *quote = table->is_quoted ? "\"" : "";
    bool is_labelled = table->joint != NULL && label != NULL;
    text_add(text, "%s%s%s%s%s%s", is_first ? "" : table->delimiter, is_labelled ? label : "",
             is_labelled ? table->joint : "", quote, cell, quote);
}

static const char *const TIME_UNITS[TIME_STYLES] = {
    [SECONDS] = "s", [MILLISECONDS] = "ms", [MICROSECONDS] = "µs"};

// Part 0 is the name, 1 the unit and 2 both.
static void make_title(const Table *table, size_t column, int part, char *title, size_t size) {
    bool is_time = column == MOST_CHANNELS;
    const char *name = !is_time ? NAMES[column] : table->time == INDEX ? "Sample" : "Time";
    const char *unit = is_time ? TIME_UNITS[table->time] : table->in_millivolts ? "mV" : "V";
    title[0] = '\0';
    text_append(title, size, "%s", part != 1 ? name : unit == NULL ? "(count)" : "");
    if (part > 0 && unit != NULL) {
        text_append(title, size, "%s(%s)", part == 2 ? " " : "", unit);
    }
}

static void add_titles(Text *text, const Table *table, int part) {
    char title[64];
    if (table->time != NO_TIME) {
        make_title(table, MOST_CHANNELS, part, title, sizeof title);
        add_cell(text, table, true, NULL, title);
    }
    for (size_t i = 0; i < table->channel_count; i++) {
        make_title(table, i, part, title, sizeof title);
        add_cell(text, table, i == 0 && table->time == NO_TIME, NULL, title);
    }
    text_add(text, "%s", table->ending);
}

static void add_time(Text *text, const Table *table, size_t row) {
    double time_s = (double)row / table->rate_hz;
    // The clock passes midnight, and the date the end of February.
    long long clock_us = llround((time_s - 50 / table->rate_hz + 86400) * 1e6);
    long long second = clock_us / 1000000 % 86400;
    char cell[64] = "";
    char label[64];
    make_title(table, MOST_CHANNELS, 2, label, sizeof label);
    if (table->time == CLOCK || table->time == DATES) {
        text_append(cell, sizeof cell, "%s%02lld:%02lld:%02lld.%06lld",
                    table->time == CLOCK ? ""
                    : second > 43200     ? "2024-02-29T"
                                         : "2024-03-01T",
                    second / 3600, second / 60 % 60, second % 60, clock_us % 1000000);
    } else if (table->time == INDEX) {
        text_append(cell, sizeof cell, "%zu", row);
    } else {
        int power = 3 * (int)(table->time - SECONDS);
        text_append(cell, sizeof cell, "%.*f", 6 - power, (time_s - 0.01) * pow(10, power));
    }
    add_cell(text, table, true, table->time == CLOCK || table->time == DATES ? NULL : label, cell);
}

static void add_row(Text *text, const Table *table, size_t row) {
    if (table->time != NO_TIME) {
        add_time(text, table, row);
    }
    for (size_t i = 0; i < table->channel_count; i++) {
        double value = table->values[row][i] * (table->in_millivolts ? 1e3 : 1);
        char cell[64];
        char label[64];
        char notation = table->notation;
        snprintf(cell, sizeof cell,
                 notation == 'f'   ? "%.*f"
                 : notation == 'g' ? "%.*g"
                 : notation == 'e' ? "%.*e"
                                   : "%+.*E",
                 table->digits, value);
        make_title(table, i, 2, label, sizeof label);
        add_cell(text, table, i == 0 && table->time == NO_TIME, label, cell);
    }
    text_add(text, "%s", table->ending);
}

static Text write_table(const Table *table) {
    Text text = {0};
    const char *ending = table->ending;
    text_add(&text, "%s", table->has_mark ? "\xEF\xBB\xBF" : "");
    if (table->has_banner) {
        text_add(&text, "Übung 3, bench 12%s%s# Gain: 2.5%s", ending, ending, ending);
    }
    if (table->time == INDEX || table->time == NO_TIME) {
        text_add(&text, "# Sample interval: %.12g ms%s", 1e3 / table->rate_hz, ending);
    }
    for (int part = table->has_units_row ? 0 : 2;
         table->joint == NULL && part <= (table->has_units_row ? 1 : 2); part++) {
        add_titles(&text, table, part);
    }
    for (size_t row = 0; row < table->row_count; row++) {
        if (row < table->gap_start || row >= table->gap_end) {
            add_row(&text, table, row);
        }
        if (table->has_messages && row % 37 == 9) {
            text_add(&text, row % 2 == 0 ? "Beat found!%s" : "Battery at 87 percent%s", ending);
        }
        text_add_bytes(&text, "\0\0", table->has_nuls && row % 41 == 3 ? 2 : 0);
    }
    return text;
}

static void encode(Text *text, const char *encoding) {
    Text encoded = {0};
    assert_true(array_reserve(&encoded, 2 * text->count));
    iconv_t converter = iconv_open(encoding, "UTF-8");
    char *from = text->items;
    char *to = encoded.items;
    size_t room = encoded.capacity;
    assert_int_equal(iconv(converter, &from, &text->count, &to, &room), 0);
    iconv_close(converter);
    encoded.count = encoded.capacity - room;
    free(text->items);
    *text = encoded;
}

// What differs, or NULL.
static const char *compare(const Table *table, const Reading *reading) {
    const SourceInfo *info = &reading->info;
    if (!reading->is_open) {
        return reading->error.message;
    }
    if (info->channel_count != table->channel_count ||
        info->frame_count != (int64_t)table->row_count) {
        return "the shape";
    }
    if (!(fabs(info->rate_hz / table->rate_hz - 1) < 3e-4)) {
        return "the rate";
    }
    for (size_t i = 0; i < table->channel_count; i++) {
        if (strcmp(info->channels[i].name, NAMES[i]) != 0 ||
            strcmp(info->channels[i].unit, "V") != 0) {
            return "a title";
        }
        for (size_t row = 0; row < table->row_count; row++) {
            float value = reading->frames.items[row * table->channel_count + i];
            bool is_missing = row >= table->gap_start && row < table->gap_end;
            if (is_missing ? !isnan(value) : !(fabs(value - table->values[row][i]) < 1e-4)) {
                return "a value";
            }
        }
    }
    const char *codes = reading_codes(reading);
    return strcmp(codes, table->gap_end > table->gap_start ? "gap " : "") != 0 ? codes : NULL;
}

TEST(random_tables_read_back) {
    static Table table;
    size_t failures = 0;
    for (uint64_t seed = 1; seed <= CASES; seed++) {
        choose(&(Random){seed}, &table);
        Text text = write_table(&table);
        char start[240];
        text_copy(start, sizeof start, text.items);
        encode(&text, table.encoding);
        const char *difference =
            compare(&table, read_bytes(text.items, text.count, (FileOptions){0}));
        free(text.items);
        if (difference != NULL && failures++ < 8) {
            print_error("seed %d in %s: %s\n%s\n", (int)seed, table.encoding, difference, start);
        }
    }
    assert_int_equal(failures, 0);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(random_tables_read_back)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
