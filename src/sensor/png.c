/* libpng reports an error by a long jump, so each entry point sets one up and does nothing else. */
#include "sensor/png.h"

#include <png.h>
#include <zlib.h>

#include "base/text.h"

typedef struct PngError {
    Arena *arena;
    const char *message;
} PngError;

static void on_error(png_structp png, png_const_charp message) {
    PngError *error = png_get_error_ptr(png);
    error->message = format(error->arena, "%s", message);
    png_longjmp(png, 1);
}

static void on_warning(png_structp png, png_const_charp message) {
    (void)png, (void)message;
}

static void read_bytes(png_structp png, png_bytep bytes, size_t length) {
    if (fread(bytes, 1, length, png_get_io_ptr(png)) != length)
        png_error(png, "it ends too soon");
}

static unsigned channel_at(const png_byte *row, size_t index, bool is_16_bit) {
    return is_16_bit ? png_get_uint_16(row + 2 * index) : row[index];
}

/* The weights are those of ITU-R BT.709. */
static uint16_t grey_at(const png_byte *row, size_t x, size_t channels, bool is_16_bit) {
    unsigned first = channel_at(row, x * channels, is_16_bit);
    if (channels < 3)
        return (uint16_t)first;
    unsigned green = channel_at(row, x * channels + 1, is_16_bit);
    unsigned blue = channel_at(row, x * channels + 2, is_16_bit);
    return (uint16_t)((2126 * first + 7152 * green + 722 * blue + 5000) / 10000);
}

/* Each pass of an interlaced file fills in only some of a row's pixels. */
static void read_pass(png_structp png, png_infop info, png_bytep row, int pass,
                      const Picture *picture) {
    bool is_interlaced = png_get_interlace_type(png, info) != PNG_INTERLACE_NONE;
    size_t channels = png_get_channels(png, info);
    bool is_16_bit = png_get_bit_depth(png, info) == 16;
    for (size_t y = 0; y < picture->height; y++) {
        png_read_row(png, row, NULL);
        if (is_interlaced && !PNG_ROW_IN_INTERLACE_PASS((int)y, pass))
            continue;
        for (size_t x = 0; x < picture->width; x++)
            if (!is_interlaced || PNG_COL_IN_INTERLACE_PASS((int)x, pass))
                picture_row(picture, y)[x] = grey_at(row, x, channels, is_16_bit);
    }
}

static void read_picture(Arena *arena, png_structp png, png_infop info, Picture *picture) {
    png_set_user_limits(png, PNG_UINT_31_MAX, PNG_UINT_31_MAX);
    png_read_info(png, info);
    size_t width = png_get_image_width(png, info);
    size_t height = png_get_image_height(png, info);
    const char *too_large = size_limit_error(arena, (int64_t)width, (int64_t)height);
    if (too_large)
        png_error(png, too_large);

    if (png_get_color_type(png, info) == PNG_COLOR_TYPE_PALETTE)
        png_set_palette_to_rgb(png);
    png_set_packing(png);
    int passes = png_set_interlace_handling(png);
    png_read_update_info(png, info);
    png_bytep row = NEW_ARRAY(arena, png_byte, png_get_rowbytes(png, info));
    *picture = picture_new(arena, width, height);
    for (int pass = 0; pass < passes; pass++)
        read_pass(png, info, row, pass, picture);
    png_read_end(png, NULL);
}

const char *png_file_read(Arena *arena, FILE *file, int consumed, Picture *picture) {
    PngError *error = NEW(arena, PngError);
    error->arena = arena;
    png_structp png = png_create_read_struct(PNG_LIBPNG_VER_STRING, error, on_error, on_warning);
    png_infop info = png_create_info_struct(png);
    if (!info) {
        error->message = "libpng could not start";
    } else if (!setjmp(png_jmpbuf(png))) {
        png_set_read_fn(png, file, read_bytes);
        png_set_sig_bytes(png, consumed);
        read_picture(arena, png, info, picture);
    }
    png_destroy_read_struct(&png, &info, NULL);
    return error->message;
}

/* A failed write sets the file's error flag, which the caller checks. */
static void write_bytes(png_structp png, png_bytep bytes, size_t length) {
    fwrite(bytes, 1, length, png_get_io_ptr(png));
}

/*
 * Uses run-length compression, because zlib's search for matches would take most of the command's
 * time and finds little in a photograph.
 */
static void write_picture(Arena *arena, png_structp png, png_infop info, const Picture *picture,
                          int depth) {
    png_set_IHDR(png, info, (png_uint_32)picture->width, (png_uint_32)picture->height, depth,
                 PNG_COLOR_TYPE_GRAY, PNG_INTERLACE_NONE, PNG_COMPRESSION_TYPE_DEFAULT,
                 PNG_FILTER_TYPE_DEFAULT);
    png_set_filter(png, PNG_FILTER_TYPE_BASE, PNG_FILTER_SUB);
    png_set_compression_strategy(png, Z_RLE);
    png_write_info(png, info);

    png_bytep row = NEW_ARRAY(arena, png_byte, 2 * picture->width);
    for (size_t y = 0; y < picture->height; y++) {
        picture_row_bytes(picture, y, row);
        for (size_t x = 0; depth == 8 && x < picture->width; x++)
            row[x] = row[2 * x];
        png_write_row(png, row);
    }
    png_write_end(png, NULL);
}

const char *png_file_write(Arena *arena, FILE *file, const Picture *picture, int depth) {
    PngError *error = NEW(arena, PngError);
    error->arena = arena;
    png_structp png = png_create_write_struct(PNG_LIBPNG_VER_STRING, error, on_error, on_warning);
    png_infop info = png_create_info_struct(png);
    if (!info) {
        error->message = "libpng could not start";
    } else if (!setjmp(png_jmpbuf(png))) {
        png_set_write_fn(png, file, write_bytes, NULL);
        write_picture(arena, png, info, picture, depth);
    }
    png_destroy_write_struct(&png, &info);
    return error->message;
}
