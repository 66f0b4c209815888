// Both number parsers must agree with strtod.
#include "base/number.h"

#include <stdlib.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    char *text = calloc(1, size + NUMBER_PADDING);
    if (text == NULL) {
        return 0;
    }
    memcpy(text, data, size);
    double values[2] = {0};
    const char *end = number_parse(text, '.', &values[0]);
    if (end != number_parse_padded(text, '.', &values[1])) {
        abort();
    }
    if (end != NULL) {
        text[end - text] = '\0';
        char *fortran_exponent = strpbrk(text, "Dd");
        if (fortran_exponent != NULL) {
            *fortran_exponent = 'e';
        }
        if (values[0] != values[1] || values[0] != strtod(text, NULL)) {
            abort();
        }
    }
    free(text);
    return 0;
}
