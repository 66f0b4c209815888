// Decimal numbers, correctly rounded and the same in every locale.
#pragma once

#include <math.h>
#include <stdbool.h>
#include <stdint.h>
#include <string.h>

enum {
    NUMBER_PADDING = 8,         // what number_parse_padded may read beyond the number
    NUMBER_EXACT_DIGITS = 19,   // as many as always fit in 64 bits
    NUMBER_EXACT_EXPONENT = 22, // the highest power of ten that a double holds exactly
};

extern const double NUMBER_POWERS_OF_TEN[NUMBER_EXACT_EXPONENT + 1];

static inline bool is_digit(char character) {
    return (unsigned char)(character - '0') < 10;
}

// Reads a sign, digits around the decimal `mark`, and an exponent. Returns where the number ends,
// or NULL if none starts here. One that is too large is infinite.
const char *number_parse(const char *text, char mark, double *value);

// Reads an exponent such as "e-05" or "D+03" onto *exponent, and returns its end; `text` if none.
const char *number_parse_exponent(const char *text, int64_t *exponent);

// digits * 10^exponent.
double number_scale(uint64_t digits, int64_t exponent);

// Turns the machine's byte order into lowest byte first, or back.
static inline uint64_t number_little_endian(uint64_t word) {
    return __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__ ? __builtin_bswap64(word) : word;
}

// Appends the up to eight digits at `text` to *digits, without a branch, and returns their count.
static inline unsigned number_take_digits(const char *text, uint64_t *digits) {
    static const uint32_t SHIFTS[] = {1,      10,      100,      1000,     10000,
                                      100000, 1000000, 10000000, 100000000};
    const uint64_t each_byte = 0x0101010101010101;
    uint64_t word = 0;
    memcpy(&word, text, sizeof word);
    word = number_little_endian(word) ^ '0' * each_byte;
    uint64_t others = (word | (word + (0x80 - 10) * each_byte)) & (0x80 * each_byte);
    unsigned count = others != 0 ? (unsigned)__builtin_ctzll(others) / 8 : 8;
    word = word << (32 - 4 * count) << (32 - 4 * count);
    // Neighbours are joined into pairs, then fours, then all eight.
    word = (word * (10 * 0x100 + 1) >> 8) & 0x00FF00FF00FF00FF;
    word = (word * (100 * 0x10000 + 1) >> 16) & 0x0000FFFF0000FFFF;
    *digits = *digits * SHIFTS[count] + (word * (10000 * 0x100000000 + 1) >> 32);
    return count;
}

// The same as number_parse, several times as fast, where NUMBER_PADDING more bytes may be read.
static inline const char *number_parse_padded(const char *text, char mark, double *value) {
    bool is_negative = *text == '-';
    const char *first = text + (is_negative || *text == '+');
    const char *next = first;
    uint64_t digits = 0;
    for (; is_digit(*next); next++) {
        digits = 10 * digits + (unsigned char)(*next - '0');
    }
    int64_t count = next - first;
    int64_t exponent = 0;
    if (*next == mark) {
        const char *fraction = ++next;
        next += number_take_digits(next, &digits);
        // Most fractions end here or a digit later; for one digit a whole word is a waste.
        while (is_digit(*next) && is_digit(next[1])) {
            next += number_take_digits(next, &digits);
        }
        if (is_digit(*next)) {
            digits = 10 * digits + (unsigned char)(*next++ - '0');
        }
        exponent = fraction - next;
        count -= exponent;
    }
    if (__builtin_expect(count == 0 || count > NUMBER_EXACT_DIGITS, 0)) {
        double slow = 0; // the caller's variable can then stay in a register
        next = number_parse(text, mark, &slow);
        *value = slow;
        return next;
    }
    // d or e, in either case
    if ((*next | ' ' | 1) == 'e') {
        int64_t stated = 0;
        next = number_parse_exponent(next, &stated);
        exponent += stated;
    }
    // Two exact doubles give a correctly rounded quotient.
    bool is_exact = digits >> 53 == 0 && exponent <= 0 && exponent >= -NUMBER_EXACT_EXPONENT;
    double size = __builtin_expect(is_exact, 1)
                      ? (double)(int64_t)digits / NUMBER_POWERS_OF_TEN[-exponent]
                      : number_scale(digits, exponent);
    static const double SIGNS[] = {1, -1};
    *value = size * SIGNS[is_negative];
    return next;
}

// Rounded for printing: adding zero turns -0 into 0.
static inline double number_round(double value, int decimals) {
    double scale = pow(10, decimals);
    return round(value * scale) / scale + 0.0;
}
