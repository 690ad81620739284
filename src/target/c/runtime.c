/* What compiled code may use. Blank lines part the definitions. Each one uses only those above it,
   and a compiled file gets only those that it needs. */

#include <stdint.h>

#if (__GNUC__ >= 5 || defined(__clang__)) && !defined(RPP_PORTABLE)
#define ADD(x, a) do { if (__builtin_add_overflow(x, a, &x)) return RPP_OVERFLOW; } while (0)
#else
#define ADD(x, a) do { \
    int64_t a_ = (a); \
    if (a_ > 0 ? x > INT64_MAX - a_ : x < INT64_MIN - a_) return RPP_OVERFLOW; \
    x += a_; \
} while (0)
#endif

#if (__GNUC__ >= 5 || defined(__clang__)) && !defined(RPP_PORTABLE)
#define SUB(x, a) do { if (__builtin_sub_overflow(x, a, &x)) return RPP_OVERFLOW; } while (0)
#else
#define SUB(x, a) do { \
    int64_t a_ = (a); \
    if (a_ < 0 ? x > INT64_MAX + a_ : x < INT64_MIN + a_) return RPP_OVERFLOW; \
    x -= a_; \
} while (0)
#endif

#define NEGATE(x) do { int64_t zero_ = 0; SUB(zero_, x); x = zero_; } while (0)

#define SWAP(x, y) do { const int64_t x_ = x; x = y; y = x_; } while (0)

#define TRY(call) do { const int status_ = (call); if (status_) return status_; } while (0)

static inline int64_t larger(int64_t a, int64_t b) { return a > b ? a : b; }

static inline int64_t smaller(int64_t a, int64_t b) { return a < b ? a : b; }

/* Unlike the absolute value itself, this always fits. */
static inline int64_t minus_abs(int64_t a) { return a > 0 ? -a : a; }

/* a / 2^k, rounded down. */
static inline int64_t floor_shift(int64_t a, int k) { return a < 0 ? ~(~a >> k) : a >> k; }

/* For b > 0. */
static inline int64_t floor_div(int64_t a, int64_t b) { return a < 0 ? ~(~a / b) : a / b; }

/* For b > 0. It is never negative. */
static inline int64_t floor_mod(int64_t a, int64_t b) { return a % b < 0 ? a % b + b : a % b; }

/* Formulas are worked out in the widest type there is. Its least value stands for a number
   that did not fit, and every operation passes that on. */
#if defined(__SIZEOF_INT128__) && !defined(RPP_PORTABLE)
__extension__ typedef __int128 wide;
#else
typedef int64_t wide;
#endif

#define WIDE_HALF ((wide)1 << (4 * sizeof(wide) - 1))

#define WIDE_MAX ((WIDE_HALF * WIDE_HALF - 1) * 2 + 1)

#define WIDE_LOST (-WIDE_MAX - 1)

#define SET(x, formula) do { \
    const wide value_ = (formula); \
    if (value_ == WIDE_LOST || value_ != (int64_t)value_) return RPP_OVERFLOW; \
    x = (int64_t)value_; \
} while (0)

static inline wide wide_add(wide a, wide b) {
    if (a == WIDE_LOST || b == WIDE_LOST) return WIDE_LOST;
    return (b > 0 ? a > WIDE_MAX - b : a < -WIDE_MAX - b) ? WIDE_LOST : a + b;
}

static inline wide wide_sub(wide a, wide b) { return b == WIDE_LOST ? b : wide_add(a, -b); }

static inline wide wide_abs(wide a) { return a < 0 ? wide_sub(0, a) : a; }

static inline wide wide_mul(wide a, wide b) {
    if (a >= -WIDE_HALF && a < WIDE_HALF && b >= -WIDE_HALF && b < WIDE_HALF) return a * b;
    if (a == WIDE_LOST || b == WIDE_LOST) return WIDE_LOST;
    return b != 0 && wide_abs(a) > WIDE_MAX / wide_abs(b) ? WIDE_LOST : a * b;
}

static inline wide wide_pow(wide a, long exponent) {
    wide power = 1;
    for (; exponent > 0; exponent /= 2, a = wide_mul(a, a)) {
        if (exponent % 2) power = wide_mul(power, a);
    }
    return power;
}

static inline wide wide_min(wide a, wide b) { return a < b ? a : b; }

static inline wide wide_max(wide a, wide b) { return wide_min(a, b) == WIDE_LOST ? WIDE_LOST : a > b ? a : b; }

/* Never negative, except that a % 0 is a. */
static inline wide wide_mod(wide a, wide b) {
    if (a == WIDE_LOST || b == WIDE_LOST) return WIDE_LOST;
    if (b == 0) return a;
    const wide rest = a % b;
    return rest < 0 ? rest + wide_abs(b) : rest;
}

/* Rounds so that the remainder is not negative; a / 0 is 0. */
static inline wide wide_div(wide a, wide b) {
    if (a == WIDE_LOST || b == WIDE_LOST) return WIDE_LOST;
    if (b == 0) return 0;
    const wide quotient = a / b;
    return quotient * b <= a ? quotient : b > 0 ? quotient - 1 : quotient + 1;
}

/* Rounds down, one binary digit at a time. The root of a negative number is 0. */
static inline wide wide_sqrt(wide a) {
    if (a <= 0) return a == WIDE_LOST ? a : 0;
    wide root = 0, bit = 1;
    while (bit <= a / 4) bit *= 4;
    for (; bit > 0; bit >>= 2) {
        const int fits = a - root >= bit;
        if (fits) a -= root + bit;
        root = (root >> 1) + (fits ? bit : 0);
    }
    return root;
}

static inline wide wide_less(wide a, wide b) { return wide_min(a, b) == WIDE_LOST ? WIDE_LOST : a < b; }

static inline wide wide_equal(wide a, wide b) { return wide_min(a, b) == WIDE_LOST ? WIDE_LOST : a == b; }

static inline wide wide_if(wide test, wide a, wide b) { return test == WIDE_LOST ? test : test ? a : b; }

static inline wide wide_mkpair(wide a, wide b) {
    return wide_add(a, a < b ? wide_mul(b, b) : wide_add(wide_mul(a, a), b));
}

/* (unpair n).1 */
static inline wide wide_first(wide n) {
    const wide root = wide_sqrt(n);
    return wide_min(wide_sub(n, wide_mul(root, root)), root);
}

/* (unpair n).2 */
static inline wide wide_second(wide n) {
    const wide root = wide_sqrt(n), rest = wide_sub(n, wide_mul(root, root));
    return rest < root ? root : wide_sub(rest, root);
}
