"""The random streams as docs/numerics.md defines them, with scipy's quantiles. Prints, as JSON, what they give."""

import json
import math
import sys

from scipy import stats

WORD = 2**32
UNIFORM, NORMAL, READING, PIXEL_HIGH, PIXEL_LOW, NEGATIVES, KEY = range(7)


def philox(key, counter):
    (k0, k1), (a, b, c, d) = key, counter
    for _ in range(10):
        (p_high, p_low), (q_high, q_low) = divmod(a * 0xD2511F53, WORD), divmod(c * 0xCD9E8D57, WORD)
        a, b, c, d = q_high ^ b ^ k0, q_low, p_high ^ d ^ k1, p_low
        k0, k1 = (k0 + 0x9E3779B9) % WORD, (k1 + 0xBB67AE85) % WORD
    return [a, b, c, d]


def block(key, purpose, draw, index=0, row=0):
    return philox(key, [index, row, draw % WORD, draw // WORD + (purpose << 24)])


def stream_key(seed, name):
    seed, text = [seed % WORD, seed // WORD % WORD], name.encode()
    state = block(seed, KEY, 0, len(text))
    for at in range(0, len(text), 16):
        state = philox(seed, [s ^ int.from_bytes(text[at + 4 * i :][:4], "little") for i, s in enumerate(state)])
    return state[:2]


def sequence_bits(key, purpose, n):
    low, high = block(key, purpose, n // WORD, n % WORD // 2)[n % 2 * 2 :][:2]
    return high * WORD + low


def reading_bits(key, draw):
    high, low = block(key, READING, draw)[:2]
    return high * WORD + low


def pixel_bits(key, draw, row, column):
    high = block(key, PIXEL_HIGH, draw, column // 4, row)[column % 4]
    return high * WORD + block(key, PIXEL_LOW, draw, column, row)[0]


def unit(bits):
    return [(b + 0.5) / 2**64 for b in bits]


def main(seed, name, draw, means, rows):
    key, draws = stream_key(seed, name), range(draw, draw + len(means))
    pixels = [[pixel_bits(key, draw, row, column) for column in range(len(means))] for row in range(rows)]
    return {
        "key": key,
        "uniform": [math.ldexp(sequence_bits(key, UNIFORM, n) >> 11, -53) for n in draws],
        "normal": stats.norm.ppf(unit(sequence_bits(key, NORMAL, n) for n in draws)).tolist(),
        "readings": stats.poisson.ppf(unit(reading_bits(key, n) for n in draws), means).tolist(),
        "row": stats.poisson.ppf(unit(pixels[0]), means).tolist(),
        "frame": [count for row in pixels for count in stats.poisson.ppf(unit(row), means[0]).tolist()],
    }


with open(sys.argv[1]) as file:
    print(json.dumps(main(**json.load(file))))
