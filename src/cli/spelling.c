#include "cli/spelling.h"

#include "base/array.h"
#include "base/text.h"

#include <ctype.h>
#include <string.h>

enum { LONGEST_WORD = 31, LETTERS_PER_SLIP = 3 };

static bool is_same(char a, char b) {
    return tolower((unsigned char)a) == tolower((unsigned char)b);
}

// Letters added, dropped, changed or exchanged with a neighbour (the Damerau-Levenshtein distance).
static size_t count_slips(const char *a, size_t a_length, const char *b, size_t b_length) {
    size_t slips[LONGEST_WORD + 1][LONGEST_WORD + 1] = {0};
    for (size_t i = 0; i <= a_length; i++) {
        for (size_t j = 0; j <= b_length; j++) {
            size_t least = i + j;
            if (i > 0 && j > 0) {
                least = size_min(size_min(slips[i - 1][j], slips[i][j - 1]) + 1,
                                 slips[i - 1][j - 1] + !is_same(a[i - 1], b[j - 1]));
            }
            if (i > 1 && j > 1 && is_same(a[i - 1], b[j - 2]) && is_same(a[i - 2], b[j - 1])) {
                least = size_min(least, slips[i - 2][j - 2] + 1);
            }
            slips[i][j] = least;
        }
    }
    return slips[a_length][b_length];
}

void spelling_consider(Spelling *spelling, const char *name) {
    size_t typed = strlen(spelling->word);
    size_t length = strlen(name);
    if (size_max(typed, length) > LONGEST_WORD) {
        return;
    }
    // A word that is cut short, as "sim", or runs on, as "demodulate", counts as one slip.
    size_t shorter = size_min(typed, length);
    size_t slips = count_slips(spelling->word, typed, name, length);
    if (shorter >= LETTERS_PER_SLIP && text_agrees_ignoring_case(spelling->word, name, shorter)) {
        slips = size_min(slips, 1);
    }
    if (slips * LETTERS_PER_SLIP <= length && length > 0 &&
        (spelling->meant == NULL || slips < spelling->slips)) {
        spelling->meant = name;
        spelling->slips = slips;
    }
}

const char *spelling_among(const char *word, const char *const *names) {
    Spelling spelling = {.word = word};
    for (; *names != NULL; names++) {
        spelling_consider(&spelling, *names);
    }
    return spelling.meant;
}
