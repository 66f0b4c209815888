#include "formats/file_input.h"

#include "base/os/disk.h"

#include <errno.h>
#include <stdlib.h>

Decoder *file_input_understand(int descriptor, const FileOptions *options, TablePurpose purpose,
                               Error *error) {
    unsigned char *head = malloc(TABLE_HEAD_BYTES);
    size_t size = head != NULL ? disk_read(descriptor, 0, head, TABLE_HEAD_BYTES) : 0;
    bool is_read = head == NULL ? fail_memory(error) : errno == 0 || disk_fail_reading(error);
    Decoder *decoder =
        is_read ? decoder_create(head, size, size < TABLE_HEAD_BYTES, options, purpose, error)
                : NULL;
    free(head);
    return decoder;
}

bool file_input_decode(int descriptor, Decoder *decoder, Progress progress, RowTaker *take,
                       void *context, Error *error) {
    int64_t total = disk_size(descriptor);
    unsigned char bytes[DECODER_MOST_FED];
    int64_t done = 0;
    for (size_t size = 1; size > 0; done += (int64_t)size) {
        size = disk_read(descriptor, done, bytes, sizeof bytes);
        Rows rows;
        if (!(errno == 0 || disk_fail_reading(error)) ||
            !decoder_feed(decoder, bytes, size, &rows, error) || !take(context, &rows, error)) {
            return false;
        }
        if (progress.report != NULL && total > 0) {
            progress.report(progress.context, (double)done / (double)total);
        }
    }
    return true;
}
