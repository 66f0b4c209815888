#include "formats/matlab/mat_header.h"

#include "base/os/disk.h"

#include <ctype.h>
#include <string.h>

enum { V4_HEADER_SIZE = 20, V4_LONGEST_NAME = 64, VERSION_5 = 1, VERSION_7_3 = 2 };

// Matches no real file's count of variables, and bounds the time for a damaged one.
enum { MOST_WALKED = 100000 };

static uint32_t word_at(const unsigned char *bytes, bool is_big_endian) {
    uint32_t word = 0;
    for (int i = 0; i < 4; i++) {
        word = word << 8 | bytes[is_big_endian ? i : 3 - i];
    }
    return word;
}

// Version 4 has no signature. Each variable starts with its type, rows, columns, whether it is
// complex, and its name's length. Returns the variable's size in bytes, or 0 if none starts here.
static double v4_variable_size(int descriptor, int64_t offset) {
    static const int VALUE_SIZES[] = {8, 4, 4, 2, 2, 1};
    unsigned char bytes[V4_HEADER_SIZE + V4_LONGEST_NAME] = {0};
    disk_read(descriptor, offset, bytes, sizeof bytes);
    bool is_big_endian = word_at(bytes, true) / 1000 == 1;
    uint32_t type = word_at(bytes, is_big_endian) - (is_big_endian ? 1000 : 0);
    uint32_t is_complex = word_at(bytes + 12, is_big_endian);
    uint32_t name_size = word_at(bytes + 16, is_big_endian);
    const unsigned char *name = bytes + V4_HEADER_SIZE;
    if (type / 10 > 5 || type % 10 > 2 || is_complex > 1 || name_size < 2 ||
        name_size > V4_LONGEST_NAME || !isalpha(name[0]) || name[name_size - 1] != '\0') {
        return 0;
    }
    int value_size = VALUE_SIZES[type / 10];
    double count = (double)word_at(bytes + 4, is_big_endian) * word_at(bytes + 8, is_big_endian);
    return V4_HEADER_SIZE + name_size + count * (1 + is_complex) * value_size;
}

// From version 5 on, each starts with its type and its size.
static double v5_variable_size(int descriptor, int64_t offset, bool is_big_endian) {
    unsigned char tag[MAT_TAG_SIZE] = {0};
    disk_read(descriptor, offset, tag, sizeof tag);
    return MAT_TAG_SIZE + (double)word_at(tag + 4, is_big_endian);
}

// matio gives zeros for what is missing from a file, so the sizes are added up here.
static bool is_cut(int descriptor, bool is_v4, bool is_big_endian) {
    double end = is_v4 ? 0 : MAT_HEADER_SIZE;
    double file_size = (double)disk_size(descriptor);
    for (int count = 0; end + MAT_TAG_SIZE <= file_size && count < MOST_WALKED; count++) {
        double size = is_v4 ? v4_variable_size(descriptor, (int64_t)end)
                            : v5_variable_size(descriptor, (int64_t)end, is_big_endian);
        if (size == 0) {
            return true;
        }
        end += size;
    }
    return end > file_size;
}

MatHeader mat_header_read(int descriptor) {
    unsigned char head[MAT_HEADER_SIZE] = {0};
    size_t size = disk_read(descriptor, 0, head, sizeof head);
    bool is_big_endian = memcmp(head + 126, "MI", 2) == 0;
    bool has_mark = is_big_endian || memcmp(head + 126, "IM", 2) == 0;
    int version =
        has_mark && head[is_big_endian ? 125 : 124] == 0 ? head[is_big_endian ? 124 : 125] : 0;
    if (version == VERSION_7_3) {
        return (MatHeader){.version = "7.3"};
    }
    if (version == VERSION_5 || (size < sizeof head && memcmp(head, "MATLAB 5.0 MAT", 14) == 0)) {
        return (MatHeader){"5 to 7", is_cut(descriptor, false, is_big_endian),
                           memcmp(head, MAT_OWN_TEXT, strlen(MAT_OWN_TEXT)) == 0};
    }
    return v4_variable_size(descriptor, 0) > 0
               ? (MatHeader){.version = "4", .is_cut = is_cut(descriptor, true, false)}
               : (MatHeader){0};
}
