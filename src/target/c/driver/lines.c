/* The lines of a file, in any encoding that `rpp` reads, as cleaned UTF-8.
   Every space other than ' ' and a tab becomes '\v'. */

static FILE *input;
static char *line;
static size_t line_length, line_capacity;

/* The bytes in a unit of the encoding, and those that were read to find that out. */
static int unit_bytes, big_endian, ahead[4], ahead_count, ahead_taken;

static int next_byte(void) { return ahead_taken < ahead_count ? ahead[ahead_taken++] : getc(input); }

static int peek(int at) {
    while (ahead_count <= at) ahead[ahead_count++] = getc(input);
    return ahead[at];
}

static void find_encoding(void) {
    unit_bytes = 1, big_endian = ahead_count = ahead_taken = 0;
    if (peek(0) == 0xFF && peek(1) == 0xFE) unit_bytes = !peek(2) && !peek(3) ? 4 : 2;
    else if (peek(0) > 0 && peek(0) < 0x80 && !peek(1)) unit_bytes = 2;
    else if (!peek(0) && !peek(1) && peek(2) == 0xFE && peek(3) == 0xFF) unit_bytes = 4, big_endian = 1;
    else if (!peek(0) || (peek(0) == 0xFE && peek(1) == 0xFF)) unit_bytes = 2, big_endian = 1;
}

static long next_unit(void) {
    unsigned long unit = 0;
    for (int at = 0; at < unit_bytes; at++) {
        const int byte = next_byte();
        if (byte == EOF && at == 0) return EOF;
        if (byte == EOF) fail(2, "the text ends inside a letter");
        unit |= (unsigned long)byte << 8 * (big_endian ? unit_bytes - 1 - at : at);
    }
    if (unit == 0 || unit > 0x10FFFF) fail(2, "it is not text");
    return (long)unit;
}

static void put_byte(long byte) {
    line = (char *)with_room(line, line_length, &line_capacity, 1);
    line[line_length++] = (char)byte;
}

/* Undoes what typesetting does to spaces, signs, quotes and digits. */
static void put_letter(long code) {
    if (code == 0xFEFF || code == 0xAD || code == 0x1A || code == 0x2060) return;
    if (code >= 0x200B && code <= 0x200F) return;
    if (code == '\f' || code == 0xA0 || (code >= 0x2000 && code <= 0x200A)) code = '\v';
    if (code == 0x202F || code == 0x205F || code == 0x3000) code = '\v';
    if (code == 0x2212 || (code >= 0x2010 && code <= 0x2013)) code = '-';
    if (code == 0x201C || code == 0x201D) code = '"';
    if (code == 0x2018 || code == 0x2019 || code == 0x2032) code = '\'';
    if (code >= 0xFF01 && code <= 0xFF5E) code -= 0xFEE0;
    const int more = (code >= 0x80) + (code >= 0x800) + (code >= 0x10000);
    put_byte(more ? (0xFF80 >> more & 0xFF) | code >> 6 * more : code);
    for (int at = more; at-- > 0;) put_byte(0x80 | (code >> 6 * at & 0x3F));
}

/* Takes a letter from the units: a pair of UTF-16, UTF-8 if it is that, or else Windows-1252. */
static long take_letter(const long *units, size_t count, size_t *at) {
    static const long windows[32] = {
        0x20AC, 0x81, 0x201A, 0x192, 0x201E, 0x2026, 0x2020, 0x2021, 0x2C6, 0x2030, 0x160,
        0x2039, 0x152, 0x8D, 0x17D, 0x8F, 0x90, 0x2018, 0x2019, 0x201C, 0x201D, 0x2022,
        0x2013, 0x2014, 0x2DC, 0x2122, 0x161, 0x203A, 0x153, 0x9D, 0x17E, 0x178};
    const long first = units[(*at)++];
    if (unit_bytes == 2 && first >> 10 == 0x36 && *at < count) {
        return 0x10000 + ((first & 0x3FF) << 10 | (units[(*at)++] & 0x3FF));
    }
    if (unit_bytes > 1 || first < 0x80) return first;
    const size_t more = first > 0xF4 ? 0 : (size_t)((first >= 0xC2) + (first >= 0xE0) + (first >= 0xF0));
    long code = first & 0x3F >> more;
    size_t found = 0;
    while (found < more && *at + found < count && units[*at + found] >> 6 == 2) {
        code = code << 6 | (units[*at + found++] & 0x3F);
    }
    if (!more || found < more) return first < 0xA0 ? windows[first - 0x80] : first;
    *at += more;
    return code;
}

/* Reads up to LF, CRLF or CR. It is 0 at the end of the input. */
static int read_line(span *text) {
    static long *units, last;
    static size_t capacity;
    size_t count = 0;
    if (line_number++ == 0) find_encoding(), last = 0;
    line_length = 0;
    long unit = next_unit();
    if (last == '\r' && unit == '\n') unit = next_unit();
    for (; unit != EOF && unit != '\n' && unit != '\r'; unit = next_unit()) {
        if (!count && unit >= ' ' && unit < 0x80) {
            put_byte(unit);
        } else {
            units = (long *)with_room(units, count, &capacity, sizeof *units);
            units[count++] = unit;
        }
    }
    if (unit == EOF && ferror(input)) fail(2, "it cannot be read");
    last = unit;
    for (size_t at = 0; at < count;) put_letter(take_letter(units, count, &at));
    put_byte(0);
    *text = between(line, line + line_length - 1);
    return unit != EOF || count || length(*text);
}
