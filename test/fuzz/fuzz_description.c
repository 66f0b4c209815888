// A table's description: whatever is understood must be sane, and must come back when written.
#include "formats/description.h"
#include "formats/description_file.h"

#include <stdlib.h>
#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static bool understand(const char *text, Source *source) {
    source_init(source, NULL, 2);
    return description_parse(text, NULL, "description", source, &(Error){0}) &&
           source->warnings.count == 0;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static Source first;
    static Source second;
    char *text = strndup((const char *)data, size);
    if (understand(text, &first)) {
        const SourceInfo *a = &first.info;
        const SourceInfo *b = &second.info;
        char comments[DESCRIPTION_COMMENTS_SIZE];
        description_as_comments(a, comments);
        char *written = description_text(a, NULL);
        if ((a->wavelengths_nm[0] != 0 && !wavelengths_are_possible(a->wavelengths_nm)) ||
            written == NULL || !understand(written, &second) || a->signal != b->signal ||
            a->is_simulated != b->is_simulated || a->derivation != b->derivation ||
            a->wavelengths_nm[0] != b->wavelengths_nm[0] ||
            strcmp(a->channels[1].name, b->channels[1].name) != 0) {
            abort();
        }
        free(written);
    }
    free(text);
    return 0;
}
