// From version 5 on, a file is a header and a row of elements: a type, a size, and that many bytes,
// padded to a multiple of 8. A variable is an element that holds elements: its class, dimensions,
// name and values. A struct has its fields' names in place of values, and then variables.
#include "web/mat_elements.h"

#include "base/array.h"
#include "formats/matlab/mat_header.h"

#include <stdlib.h>
#include <string.h>
#include <zlib.h>

enum { MOST_DEPTH = 32, V4_HEADER_SIZE = 20 };

struct matvar_internal {
    unsigned field_count;
    char **field_names;
};

typedef struct {
    uint32_t type;
    Bytes bytes;
} Element;

// Zeros. After a failure here or below, the file counts as damaged and results mean nothing.
static void *allocate(MatElements *mat, double count, size_t size) {
    mat->room -= count * (double)size + sizeof(matvar_t);
    void *memory = mat->room >= 0 ? calloc((size_t)count + 1, size) : NULL;
    if (memory == NULL || !array_push(&mat->allocations, memory)) {
        free(memory);
        mat->is_damaged = true;
        return NULL;
    }
    return memory;
}

static Bytes take(MatElements *mat, Bytes *from, double size) {
    bool fits = size <= (double)from->left;
    Bytes taken = {from->next, fits ? (size_t)size : 0};
    mat->is_damaged |= !fits;
    *from = (Bytes){from->next + taken.left, from->left - taken.left};
    return taken;
}

static uint32_t take_word(MatElements *mat, Bytes *from) {
    Bytes bytes = take(mat, from, sizeof(uint32_t));
    uint32_t word = 0;
    for (size_t i = 0; i < bytes.left; i++) {
        word = word << 8 | bytes.next[mat->is_big_endian ? i : bytes.left - 1 - i];
    }
    return word;
}

// One of up to four bytes may have its size in the upper half of its type.
static Element take_element(MatElements *mat, Bytes *from) {
    uint32_t type = take_word(mat, from);
    bool is_small = type > UINT16_MAX;
    uint32_t size = is_small ? type >> 16 : take_word(mat, from);
    Element element = {type & UINT16_MAX, take(mat, from, size)};
    size_t padding = type == MAT_T_COMPRESSED ? 0 : (is_small ? 4 - size : 0 - size) % MAT_TAG_SIZE;
    take(mat, from, (double)size_min(padding, from->left));
    return element;
}

static char *copy_name(MatElements *mat, Bytes bytes) {
    char *name = allocate(mat, (double)bytes.left, 1);
    return name != NULL ? memcpy(name, bytes.next, bytes.left) : NULL;
}

static size_t value_size(uint32_t type) {
    static const unsigned char SIZES[] = {
        [MAT_T_INT8] = 1,   [MAT_T_UINT8] = 1,  [MAT_T_UTF8] = 1,  [MAT_T_INT16] = 2,
        [MAT_T_UINT16] = 2, [MAT_T_UTF16] = 2,  [MAT_T_INT32] = 4, [MAT_T_UINT32] = 4,
        [MAT_T_SINGLE] = 4, [MAT_T_DOUBLE] = 8, [MAT_T_INT64] = 8, [MAT_T_UINT64] = 8,
    };
    return type < COUNT_OF(SIZES) ? SIZES[type] : 0;
}

// They keep the type that they are stored in, which MATLAB may choose smaller than their class.
static void set_values(const MatElements *mat, matvar_t *variable, Element values) {
    size_t size = value_size(values.type);
    if (size == 0) {
        return;
    }
    variable->data_type = values.type;
    variable->data = values.bytes.next;
    variable->nbytes = values.bytes.left;
    for (size_t at = 0; mat->is_big_endian && at + size <= values.bytes.left; at += size) {
        unsigned char *value = values.bytes.next + at;
        for (size_t i = 0; i < size / 2; i++) {
            unsigned char first = value[i];
            value[i] = value[size - 1 - i];
            value[size - 1 - i] = first;
        }
    }
}

// Returns the count of its values.
static double set_dimensions(MatElements *mat, matvar_t *variable, Bytes words) {
    size_t rank = words.left / sizeof(uint32_t);
    double count = 1;
    variable->dims = allocate(mat, (double)rank, sizeof *variable->dims);
    for (size_t i = 0; variable->dims != NULL && i < rank; i++) {
        variable->dims[variable->rank++] = take_word(mat, &words);
        count *= (double)variable->dims[i];
    }
    return count;
}

static unsigned take_field_names(MatElements *mat, matvar_t *variable, Bytes *from) {
    Bytes stated = take_element(mat, from).bytes;
    uint32_t length = take_word(mat, &stated);
    Bytes text = take_element(mat, from).bytes;
    unsigned count = length > 0 ? (unsigned)(text.left / length) : 0;
    char **names = (char **)allocate(mat, count, sizeof *names);
    variable->internal = allocate(mat, 1, sizeof *variable->internal);
    for (unsigned i = 0; !mat->is_damaged && i < count; i++) {
        names[i] = copy_name(mat, take(mat, &text, length));
        *variable->internal = (struct matvar_internal){i + 1, names};
    }
    return count;
}

// NOLINTNEXTLINE(misc-no-recursion): variables nest, to MOST_DEPTH
static matvar_t *read_variable(MatElements *mat, Element element, int depth) {
    matvar_t *variable = allocate(mat, 1, sizeof *variable);
    Bytes *from = &element.bytes;
    mat->is_damaged |= element.type != MAT_T_MATRIX;
    if (mat->is_damaged || from->left == 0 || depth == MOST_DEPTH) {
        return variable;
    }
    Bytes stated = take_element(mat, from).bytes;
    uint32_t flags = take_word(mat, &stated);
    variable->class_type = flags & UINT8_MAX;
    variable->isComplex = (flags & MAT_F_COMPLEX) != 0;
    variable->isLogical = (flags & MAT_F_LOGICAL) != 0;
    // An object, such as a table, has no dimensions.
    double count = variable->class_type == MAT_C_OPAQUE
                       ? 0
                       : set_dimensions(mat, variable, take_element(mat, from).bytes);
    variable->name = copy_name(mat, take_element(mat, from).bytes);
    if (variable->class_type == MAT_C_CELL || variable->class_type == MAT_C_STRUCT) {
        count *= variable->class_type == MAT_C_STRUCT ? take_field_names(mat, variable, from) : 1;
        matvar_t **members = (matvar_t **)allocate(mat, count, sizeof(matvar_t *));
        variable->data = (void *)members;
        for (size_t i = 0; !mat->is_damaged && i < (size_t)count; i++) {
            members[i] = read_variable(mat, take_element(mat, from), depth + 1);
            variable->nbytes += sizeof(matvar_t *);
        }
    } else if (count > 0 && variable->class_type >= MAT_C_CHAR &&
               variable->class_type <= MAT_C_UINT64) {
        set_values(mat, variable, take_element(mat, from));
    }
    return variable;
}

// The stream holds one element, whose tag tells how much follows. Its checksum must agree.
static Element inflate_element(MatElements *mat, Bytes packed) {
    unsigned char tag[MAT_TAG_SIZE] = {0};
    z_stream stream = {packed.next, (uInt)packed.left, .next_out = tag, .avail_out = sizeof tag};
    int status = inflateInit(&stream) == Z_OK ? inflate(&stream, Z_NO_FLUSH) : Z_MEM_ERROR;
    Bytes words = {tag, sizeof tag};
    uint32_t type = take_word(mat, &words);
    uint32_t size = take_word(mat, &words);
    unsigned char *bytes = status >= Z_OK ? allocate(mat, (double)size + MAT_TAG_SIZE, 1) : NULL;
    if (bytes != NULL) {
        stream.next_out = bytes;
        stream.avail_out = size + MAT_TAG_SIZE; // room for padding
        status = inflate(&stream, Z_FINISH);
    }
    mat->is_damaged |=
        status != Z_STREAM_END || (double)stream.total_out < (double)size + MAT_TAG_SIZE;
    inflateEnd(&stream);
    return (Element){type, {bytes, mat->is_damaged ? 0 : size}};
}

// Five words come first: the type, rows, columns, whether it is complex, and the name's length. The
// type's decimal digits are the byte order, a zero, the precision, and 1 for text or 2 for sparse.
static matvar_t *read_version_4(MatElements *mat) {
    static const enum matio_types TYPES[10] = {MAT_T_DOUBLE, MAT_T_SINGLE, MAT_T_INT32,
                                               MAT_T_INT16,  MAT_T_UINT16, MAT_T_UINT8};
    static const enum matio_classes CLASSES[10] = {MAT_C_DOUBLE, MAT_C_CHAR, MAT_C_SPARSE};
    Bytes header = take(mat, &mat->unread, V4_HEADER_SIZE);
    matvar_t *variable = allocate(mat, 1, sizeof *variable);
    if (mat->is_damaged) {
        return NULL;
    }
    mat->is_big_endian = header.next[3] != 0 || header.next[2] != 0;
    uint32_t type = take_word(mat, &header);
    double count = set_dimensions(mat, variable, take(mat, &header, 2 * sizeof(uint32_t)));
    variable->class_type = CLASSES[type % 10];
    variable->isComplex = take_word(mat, &header) != 0;
    variable->name = copy_name(mat, take(mat, &mat->unread, take_word(mat, &header)));
    Element values = {.type = TYPES[type / 10 % 10]};
    values.bytes = take(mat, &mat->unread,
                        count * (1 + variable->isComplex) * (double)value_size(values.type));
    mat->is_damaged |= values.type == MAT_T_UNKNOWN || type / 100 != 10U * mat->is_big_endian;
    set_values(mat, variable, values);
    return variable;
}

MatElements mat_elements_start(FileContent file, double most_bytes) {
    MatElements mat = {{(unsigned char *)file.bytes, file.size}, .room = most_bytes};
    // Later versions start with text, and version 4 with a small number.
    mat.is_version_4 = memchr(file.bytes, 0, size_min(file.size, sizeof(uint32_t))) != NULL;
    if (!mat.is_version_4) {
        Bytes header = take(&mat, &mat.unread, MAT_HEADER_SIZE);
        mat.is_big_endian = header.left > 0 && header.next[header.left - 1] == 'I';
    }
    return mat;
}

matvar_t *mat_elements_next(MatElements *mat) {
    matvar_t *variable = NULL;
    if (mat->is_damaged || mat->unread.left < MAT_TAG_SIZE) {
        return NULL;
    }
    if (mat->is_version_4) {
        variable = read_version_4(mat);
    } else {
        Element element = take_element(mat, &mat->unread);
        variable = read_variable(
            mat, element.type == MAT_T_COMPRESSED ? inflate_element(mat, element.bytes) : element,
            0);
    }
    return mat->is_damaged ? NULL : variable;
}

unsigned mat_elements_count_fields(matvar_t *variable) {
    return variable->internal->field_count;
}

char *const *mat_elements_field_names(const matvar_t *variable) {
    return variable->internal->field_names;
}

void mat_elements_free(MatElements *mat) {
    for (size_t i = 0; i < mat->allocations.count; i++) {
        free(mat->allocations.items[i]);
    }
    free((void *)mat->allocations.items);
}
