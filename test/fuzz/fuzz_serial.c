// A serial stream that arrives in small pieces must give as many rows as when it comes at once.
#include "base/array.h"
#include "formats/decoder.h"

#include <stdlib.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

// Read as a log, so that no row is judged by how many have come after it.
static size_t count_rows(const uint8_t *data, size_t size, size_t piece) {
    FileOptions options = {.protocol = size % (PROTOCOL_PROTOCENTRAL + 1)};
    Error error;
    Decoder *decoder = decoder_create(data, size, false, &options, TABLE_OF_READINGS, &error);
    size_t count = 0;
    for (size_t done = 0, part = 1; decoder != NULL && part > 0; done += part) {
        part = size_min(piece, size - done);
        Rows rows;
        if (!decoder_feed(decoder, data + done, part, &rows, &error)) {
            count = 0;
            break;
        }
        count += rows.count;
    }
    decoder_destroy(decoder);
    return count;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    if (count_rows(data, size, 1 + size % 11) != count_rows(data, size, DECODER_MOST_FED)) {
        abort();
    }
    return 0;
}
