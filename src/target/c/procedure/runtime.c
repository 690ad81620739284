/* What code from the flow form may use beside ../runtime.c, and under the same rules. */

#include <stdlib.h>

#if defined(__GNUC__) && !defined(RPP_PORTABLE)
#define UNLIKELY(test) __builtin_expect(!!(test), 0)
#else
#define UNLIKELY(test) (test)
#endif

#if defined(__GNUC__) && !defined(RPP_PORTABLE)
#define RESTRICT __restrict__
#else
#define RESTRICT
#endif

#if (__GNUC__ >= 8 || defined(__clang__)) && !defined(RPP_PORTABLE)
#define UNROLLED _Pragma("GCC unroll 4")
#else
#define UNROLLED
#endif

/* Inside this file, a negative status says which of the promises is broken. */
#define BROKEN(number) (-1 - (number))

#define REQUIRE(test, status) do { if (UNLIKELY(!(test))) return status; } while (0)

#define PROMISE(test, number) REQUIRE(test, BROKEN(number))

#if (__GNUC__ >= 5 || defined(__clang__)) && !defined(RPP_PORTABLE)
#define MUL(x, a) do { if (__builtin_mul_overflow(x, a, &x)) return RPP_OVERFLOW; } while (0)
#else
#define MUL(x, a) do { \
    if (!product_fits(x, a)) return RPP_OVERFLOW; \
    x *= (a); \
} while (0)
static inline int product_fits(int64_t a, int64_t b) {
    if (a > 0) return b > 0 ? a <= INT64_MAX / b : b >= INT64_MIN / a;
    return b > 0 ? a >= INT64_MIN / b : a == 0 || b >= INT64_MAX / a;
}
#endif

static inline uint8_t rotate_left8(uint8_t x, unsigned k) { return (uint8_t)(x << k | x >> (-k & 7)); }

static inline uint16_t rotate_left16(uint16_t x, unsigned k) { return (uint16_t)(x << k | x >> (-k & 15)); }

static inline uint32_t rotate_left32(uint32_t x, unsigned k) { return x << k | x >> (-k & 31); }

static inline uint64_t rotate_left64(uint64_t x, unsigned k) { return x << k | x >> (-k & 63); }

/* The upper half of a * b. */
static inline uint64_t product_high(uint64_t a, uint64_t b) {
#if defined(__SIZEOF_INT128__) && !defined(RPP_PORTABLE)
    return (uint64_t)(__extension__(unsigned __int128)a * b >> 64);
#else
    const uint64_t a0 = a & UINT32_MAX, a1 = a >> 32, b0 = b & UINT32_MAX, b1 = b >> 32;
    const uint64_t middle = a1 * b0 + (a0 * b0 >> 32);
    return a1 * b1 + (middle >> 32) + ((a0 * b1 + (middle & UINT32_MAX)) >> 32);
#endif
}

/* a * b % m, for m > 0. */
static inline uint64_t product_mod(uint64_t a, uint64_t b, uint64_t m) {
#if defined(__SIZEOF_INT128__) && !defined(RPP_PORTABLE)
    return (uint64_t)(__extension__(unsigned __int128)a * b % m);
#else
    uint64_t sum = 0;
    for (a %= m; b; b >>= 1, a = a < m - a ? a + a : a - (m - a)) {
        if (b & 1) sum = sum < m - a ? sum + a : sum - (m - a);
    }
    return sum;
#endif
}

#define EXCHANGE(type, x, y) do { type x_ = x; x = y; y = x_; } while (0)

#define EXCHANGE_CELLS(type, a, b, count) \
    for (int64_t at_ = 0; at_ < (count); at_++) EXCHANGE(type, a[at_], b[at_])

/* Arrays are swapped by their pointers. In the end, one takes its own memory back from the other. */
#define RECLAIM(type, a, home, count, other, other_count) do { \
    if (a == home || other != home || other_count != count) break; \
    EXCHANGE_CELLS(type, a, other, count); \
    EXCHANGE(type *, a, other); \
} while (0)

/* Makes room for so many cells, or for more up to `most`, and says whether it could. */
static inline int enlarge(rpp_stack_t *stack, uint64_t needed, uint64_t most) {
    const uint64_t doubled = 2 * (uint64_t)stack->capacity + 8;
    const uint64_t capacity = doubled < needed ? needed : doubled < most ? doubled : most;
    if (needed > most || capacity > SIZE_MAX / sizeof *stack->cells) return 0;
    void *const cells = realloc(stack->cells, (size_t)capacity * sizeof *stack->cells);
    if (!cells) return 0;
    stack->cells = (int64_t *)cells;
    stack->capacity = (size_t)capacity;
    return 1;
}

#define RESERVE(stack, count, most) do { \
    const uint64_t count_ = (uint64_t)(count); \
    if (UNLIKELY(count_ > (stack)->capacity) && !enlarge(stack, count_, most)) return RPP_OUT_OF_MEMORY; \
} while (0)

/* For one more cell. */
#define MAKE_SPACE(stack, length) RESERVE(stack, (length) + 1, MOST_CELLS)

/* The memory of a local. Rooms are used again, and freed only when the run ends, however it does. */
typedef struct memory_room { rpp_stack_t memory; struct memory_room *previous, *next; } memory_room;

static inline int add_room(memory_room *last) {
    const memory_room empty = {{NULL, 0, 0}, last, NULL};
    last->next = (memory_room *)malloc(sizeof empty);
    if (last->next) *last->next = empty;
    return last->next != NULL;
}

#define ENTER_ROOM() do { \
    REQUIRE(rooms->next || add_room(rooms), RPP_OUT_OF_MEMORY); \
    rooms = rooms->next; \
} while (0)

#define LEAVE_ROOM() (rooms = rooms->previous)

#define CLEAR(a, count) for (int64_t at_ = 0; at_ < (count); at_++) a[at_] = 0

#define MAKE_ARRAY(type, a, count) do { \
    const int64_t cells_ = (count); \
    ENTER_ROOM(); \
    RESERVE(&rooms->memory, ((uint64_t)cells_ * sizeof(type) + 7) / 8, MOST_CELLS); \
    a = (type *)rooms->memory.cells; \
    CLEAR(a, cells_); \
} while (0)

static inline void free_rooms(memory_room *room) {
    while (room) {
        memory_room *const next = room->next;
        free(room->memory.cells);
        free(room);
        room = next;
    }
}

#define DESCEND() REQUIRE(++depth < DEEPEST, RPP_TOO_DEEP)

/* A recursion keeps its frames in a room, so the machine's stack does not grow. */
#define SAVE(x) (frames->cells[saved++] = (int64_t)(x))

#define RESTORE(type, x) (x = (type)frames->cells[--saved])

#define SAVE_LIST(a) SAVE((intptr_t)a)

#define RESTORE_LIST(type, a) (a = (type *)(intptr_t)frames->cells[--saved])

/* The cells of an array with one more dimension, or a number above LONGEST. */
static inline uint64_t cells_in(uint64_t rows, uint64_t length) {
    return rows > LONGEST || length > LONGEST / (rows ? rows : 1) ? LONGEST + 1 : rows * length;
}
