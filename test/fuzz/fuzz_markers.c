#include "formats/markers.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    MarkerList markers;
    Error error;
    markers_parse((const char *)data, size, "labels", &markers, &error);
    for (size_t i = 0; i < markers.count; i++) {
        const Marker *marker = &markers.items[i];
        bool is_in_order =
            marker->start_s <= marker->end_s && (i == 0 || marker[-1].start_s <= marker->start_s);
        if (!is_in_order || strpbrk(marker->text, "\t\r\n\x1B") != NULL) {
            abort();
        }
    }
    free(markers.items);
    return 0;
}
