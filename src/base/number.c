#include "base/number.h"

#include <float.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

enum {
    // No point halfway between two doubles has more digits, so later ones only break a tie.
    DECIDING_DIGITS = 768,
    // Beyond any double, and beyond what the digits of one line could make up for.
    EXPONENT_CEILING = 100000000,
    // The highest power of ten that 64 bits of mantissa hold exactly.
    WIDE_EXACT_EXPONENT = 27,
};

const double NUMBER_POWERS_OF_TEN[] = {1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                       1e8,  1e9,  1e10, 1e11, 1e12, 1e13, 1e14, 1e15,
                                       1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};

const char *number_parse_exponent(const char *text, int64_t *exponent) {
    // Fortran's D always has a sign, unlike the label in "R512D3".
    if ((*text | ' ') != 'e' && ((*text | ' ') != 'd' || (text[1] != '-' && text[1] != '+'))) {
        return text;
    }
    const char *next = text + 1 + (text[1] == '-' || text[1] == '+');
    if (!is_digit(*next)) {
        return text;
    }
    int64_t size = 0;
    for (; is_digit(*next); next++) {
        size = size < EXPONENT_CEILING ? 10 * size + (*next - '0') : size;
    }
    *exponent += text[1] == '-' ? -size : size;
    return next;
}

double number_scale(uint64_t digits, int64_t exponent) {
    int64_t size = exponent < 0 ? -exponent : exponent;
    if (LDBL_MANT_DIG >= 64 && size <= WIDE_EXACT_EXPONENT) {
        int64_t part = size < NUMBER_EXACT_EXPONENT ? size : NUMBER_EXACT_EXPONENT;
        long double power =
            (long double)NUMBER_POWERS_OF_TEN[part] * NUMBER_POWERS_OF_TEN[size - part];
        long double wide = exponent < 0 ? (long double)digits / power : (long double)digits * power;
        // Rounding twice errs only next to a tie, which a nudge each way reveals.
        double low = (double)(wide * (1 - 2 * LDBL_EPSILON));
        if (low == (double)(wide * (1 + 2 * LDBL_EPSILON))) {
            return low;
        }
    }
    char plain[48];
    snprintf(plain, sizeof plain, "%" PRIu64 "e%" PRId64, digits, exponent);
    return strtod(plain, NULL);
}

const char *number_parse(const char *text, char mark, double *value) {
    // The significant digits alone: with no decimal mark, strtod reads them in any locale.
    char plain[DECIDING_DIGITS + 32];
    size_t count = 0;
    uint64_t digits = 0;
    int64_t exponent = 0;
    bool in_fraction = false;
    const char *next = text + (*text == '-' || *text == '+');
    if (!is_digit(next[*next == mark])) {
        return NULL;
    }
    for (; is_digit(*next) || (*next == mark && !in_fraction); next++) {
        if (*next == mark) {
            in_fraction = true;
            continue;
        }
        exponent -= in_fraction;
        if (count > DECIDING_DIGITS) {
            plain[DECIDING_DIGITS] = (char)(*next != '0' ? '1' : plain[DECIDING_DIGITS]);
            exponent++;
        } else if (count > 0 || *next != '0') {
            plain[count++] = *next;
            digits = 10 * digits + (unsigned char)(*next - '0');
        }
    }
    next = number_parse_exponent(next, &exponent);
    if (count <= NUMBER_EXACT_DIGITS) {
        *value = number_scale(digits, exponent);
    } else {
        snprintf(plain + count, sizeof plain - count, "e%" PRId64, exponent);
        *value = strtod(plain, NULL);
    }
    *value = *text == '-' ? -*value : *value;
    return next;
}
