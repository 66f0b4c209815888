#include "formats/unsupported_files.h"

#include "base/array.h"
#include "base/text.h"
#include "formats/table/text/lines.h"

#include <string.h>

enum { SAMPLE_BYTES = 8192 };

#define SAVE_SHEET "save the sheet as CSV"
#define EXPORT_CSV "open it in the program that wrote it, and export CSV"
#define UNPACK "unpack it, and give the CSV or WAV file inside"
#define NOT_A_STREAM                                                                               \
    "replay it with --input file:PATH, or if it is a log of readings, write it as CSV with "       \
    "writematrix"
#define EXPORT_SAMPLES "export the samples themselves as CSV or WAV"
#define DOWNLOAD "download the file itself, not the page that shows it"
#define SIGN(text) text, sizeof(text) - 1

// The first that fits counts.
static const struct {
    size_t offset;
    const char *sign;
    size_t length;
    const char *also; // text that must follow somewhere, or NULL
    const char *kind, *remedy;
} KINDS[] = {
    {0, SIGN("MATLAB "), "MAT-file", "a MATLAB .mat file", NOT_A_STREAM},
    {0, SIGN("MATLAB 5.0\0"), NULL, "a MATLAB .mat file", NOT_A_STREAM},
    {0, SIGN("Octave-1-"), NULL, "an Octave binary file",
     "save it with save('-v7', 'capture.mat')"},
    {0, SIGN("PK\3\4"), "xl/", "an Excel workbook (.xlsx)", SAVE_SHEET},
    {0, SIGN("PK\3\4"), "opendocument.spreadsheet", "a LibreOffice spreadsheet (.ods)", SAVE_SHEET},
    {0, SIGN("PK\3\4"), ".npy", "a NumPy .npz archive", "write the samples with numpy.savetxt"},
    {0, SIGN("PK\3\4"), NULL, "a zip archive, or an Excel workbook (.xlsx)",
     UNPACK ", or " SAVE_SHEET},
    {0, SIGN("\xD0\xCF\x11\xE0"), NULL, "an Excel workbook (.xls) or another Office file",
     SAVE_SHEET},
    {0, SIGN("\x1F\x8B\x08"), NULL, "a gzip archive",
     "unpack it, as in zcat FILE | pulselock analyze -"},
    {0, SIGN("BZh"), "1AY&SY", "a bzip2 archive", UNPACK},
    {0, SIGN("\3757zXZ"), NULL, "an xz archive", UNPACK},
    {0, SIGN("\x28\xB5\x2F\xFD"), NULL, "a zstd archive", UNPACK},
    {0, SIGN("7z\xBC\xAF"), NULL, "a 7-Zip archive", UNPACK},
    {0, SIGN("Rar!"), NULL, "a RAR archive", UNPACK},
    {257, SIGN("ustar"), NULL, "a tar archive", UNPACK},
    {0, SIGN("\x93NUMPY"), NULL, "a NumPy .npy array", "write it with numpy.savetxt"},
    {0, SIGN("\x89HDF"), NULL, "an HDF5 file", EXPORT_CSV},
    {0, SIGN("PAR1"), NULL, "a Parquet table", "write it with DataFrame.to_csv"},
    {0, SIGN("TDSm"), NULL, "a LabVIEW TDMS file", "write a text measurement file (.lvm) instead"},
    {0, SIGN("SQLite format 3"), NULL, "a database, or an Audacity project (.aup3)",
     "export WAV or CSV from the program that wrote it"},
    {0, SIGN("0       "), "EDF", "an EDF recording", EXPORT_CSV},
    {2, SIGN(":WFM#"), NULL, "a Tektronix .wfm waveform", "save the waveform as CSV"},
    {0, SIGN(":WFMP"), NULL, "a Tektronix .isf waveform", "save the waveform as CSV"},
    {0, SIGN("%PDF"), NULL, "a PDF document", EXPORT_SAMPLES},
    {0, SIGN("{\\rtf"), NULL, "a rich-text document", "save it as plain text"},
    {0, SIGN("\x89PNG"), NULL, "a picture (PNG)", EXPORT_SAMPLES},
    {0, SIGN("\xFF\xD8\xFF"), NULL, "a picture (JPEG)", EXPORT_SAMPLES},
    {0, SIGN("GIF8"), NULL, "a picture (GIF)", EXPORT_SAMPLES},
    {4, SIGN("ftyp"), NULL, "an MP4 or M4A file", "convert it, as in ffmpeg -i FILE capture.wav"},
    {0, SIGN("RIFF"), "WAVE", "a WAV file", "replay it with --input file:PATH"},
    {0, SIGN("<?xml"), NULL, "an XML document", EXPORT_CSV},
    {0, SIGN("<Document>"), NULL, "a Logger Pro file (.cmbl)", EXPORT_CSV},
    {0, SIGN("<!DOCTYPE"), NULL, "a web page", DOWNLOAD},
    {0, SIGN("<!doctype"), NULL, "a web page", DOWNLOAD},
    {0, SIGN("<html"), NULL, "a web page", DOWNLOAD},
    {0, SIGN("{\n"), NULL, "a JSON document", "write the samples as CSV, one to a line"},
    {0, SIGN("{\r"), NULL, "a JSON document", "write the samples as CSV, one to a line"},
    {0, SIGN("{\"file\":"), NULL, "the JSON summary of an analysis", "give the capture itself"},
    {0, SIGN("{\"pulselock_description"), NULL, "the description of a table",
     "give the table itself"},
    {0, SIGN("version https://git-lfs"), NULL, "a Git LFS pointer",
     "fetch the file itself with git lfs pull"},
};

// Text has few control characters. Zeros, and the bytes of other alphabets, may be many.
static bool is_binary(const unsigned char *head, size_t size) {
    size = size_min(size, SAMPLE_BYTES);
    size_t controls = 0;
    size_t others = 0;
    for (size_t i = 0; i < size; i++) {
        bool is_control = head[i] < ' ' && strchr("\t\n\r\x1B", head[i]) == NULL;
        controls += is_control;
        others += !is_control && head[i] != 0;
    }
    return 16 * controls > others && controls > 2 && encoding_detect(head, size).unit_bytes == 1;
}

bool unsupported_file_check(const unsigned char *head, size_t size, Error *error) {
    for (size_t i = 0; i < COUNT_OF(KINDS); i++) {
        const char *also = KINDS[i].also;
        if (size >= KINDS[i].offset + KINDS[i].length &&
            memcmp(head + KINDS[i].offset, KINDS[i].sign, KINDS[i].length) == 0 &&
            (also == NULL || text_occurs_in(also, head, size))) {
            return fail(error, "this is %s: %s", KINDS[i].kind, KINDS[i].remedy);
        }
    }
    return !is_binary(head, size) ||
           fail(error, "these bytes are neither audio, text nor a known serial stream: export "
                       "CSV or WAV, or for a serial board check the baud rate");
}
