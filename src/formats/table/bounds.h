// The stated limits of a table, each well above real use. pulselock(5) lists them.
#pragma once

enum {
    TABLE_MOST_LINE_BYTES = 65536,
    TABLE_MOST_COLUMNS = 1024,
    TABLE_HEAD_BYTES = 512 * 1024, // what is looked at to understand a file
    TABLE_MOST_GAPS = 100000,
    TABLE_MOST_GAP_S = 2 * 3600,        // in all
    TABLE_MOST_GAP_SAMPLES = 200000000, // in all, over all channels
    TABLE_MOST_BLANK_LINES = 1000000,   // in a row
    TABLE_MOST_EMPTY_CELLS = 20000000,  // in the empty rows of a table without time
    TABLE_MOST_SORTED_ROWS = 4000000,   // more are left in the order in which they came
    TABLE_MOST_LOG_CELLS = 4000000,     // of a table that is read whole
};

#define TABLE_LOWEST_RATE_HZ 1e-4
#define TABLE_HIGHEST_RATE_HZ 1e12
