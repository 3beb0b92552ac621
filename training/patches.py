#!/usr/bin/python3
"""Fit the patch prior to sharp photographs.

    patches.py FOLDER_OF_PNG_FILES OUTPUT [STEPS]

The prior is five rounds. Each shrinks the cosine transforms of 8x8 patches, by gains that a small network finds from their sizes, and all
but the last then return to the data. All rounds are fitted together, for the least squared error. docs/priors.md has the equations.
"""
import sys
from collections.abc import Callable
from pathlib import Path

import numpy as np
from examples import BASIS, PATCH, SIDE, Array, Example, example, regions
from scipy import fft

ROUNDS, SIZE, HIDDEN, STRIDE = 5, PATCH**2, 48, 2
LEAST_SQUARE, LOG_SCALE, GAIN_SWING, LEAST_WEIGHT = 0.05, 0.25, 0.7, 0.01

# The order of a round's values in the file, which has little-endian singles. Matrices are [output, input].
SHAPES = {
    "steps": (4,), "first": (HIDDEN, SIZE), "context": (HIDDEN, SIZE), "first_bias": (HIDDEN,), "second": (HIDDEN, HIDDEN),
    "second_bias": (HIDDEN,), "last": (SIZE, HIDDEN), "last_bias": (SIZE,), "own": (SIZE,),
}
Round = dict[str, Array]
Backward = Callable[[Array], Array]

CORNERS = np.arange(0, SIDE, STRIDE)
ROWS, COLUMNS = ((offsets.reshape(-1, 1) + CORNERS) % SIDE for offsets in np.indices((PATCH, PATCH)))
PIXELS = (ROWS[:, :, None] * SIDE + COLUMNS[:, None]).reshape(SIZE, -1)


def rounds_of(values: Array) -> list[Round]:
    """Views of one flat array."""
    ends = np.cumsum([np.prod(shape) for shape in SHAPES.values()])
    return [
        {name: part.reshape(shape) for (name, shape), part in zip(SHAPES.items(), np.split(own, ends[:-1]))}
        for own in values.reshape(ROUNDS, -1)
    ]


def first_values(rng: np.random.Generator) -> Array:
    """They begin as a soft threshold that falls from round to round."""
    values = np.zeros(ROUNDS * sum(int(np.prod(shape)) for shape in SHAPES.values()), np.float32)
    for index, own in enumerate(rounds_of(values)):
        own["steps"][:] = -0.2, 0.75 - 0.15 * index, 0, 0
        for name in ("first", "second"):
            own[name][:] = rng.standard_normal(SHAPES[name]) / np.sqrt(SHAPES[name][1])
        own["own"][1:], own["last_bias"][1:] = 3, 0.6 * index - 3.5
    return values


def add_patches(patches: Array) -> Array:
    count, reach = len(CORNERS), PATCH // STRIDE
    blocks = patches.reshape(reach, STRIDE, reach, STRIDE, count, count)
    total = np.zeros((STRIDE, STRIDE, count + reach, count + reach), np.float32)
    for i, j in np.ndindex(reach, reach):
        total[:, :, i:i + count, j:j + count] += blocks[i, :, j]
    total[:, :, :reach] += total[:, :, count:]
    total[:, :, :, :reach] += total[:, :, :, count:]
    return total[:, :, :count, :count].transpose(2, 0, 3, 1).reshape(SIDE, SIDE)


def shifted_shrink(index: int, image: Array, context: Array, net: Round, slopes: Round) -> tuple[Array, Backward]:
    """The patches lie on another grid in each round."""
    shift, axes = np.array([index % 2, (index + 1) // 2 % 2]), (0, 1)
    result, backward = shrink(np.roll(image, shift, axes), context, net, slopes)
    return np.roll(result, -shift, axes), lambda slope: np.roll(backward(np.roll(slope, shift, axes)), -shift, axes)


def shrink(image: Array, context: Array, net: Round, slopes: Round) -> tuple[Array, Backward]:
    """The image is in the patches' own unit. The way back adds to the slopes."""
    c = BASIS @ image.take(PIXELS)
    squares = c * c + LEAST_SQUARE

    # A single's bits are nearly its logarithm.
    sizes = squares.view(np.int32).astype(np.float32) * (LOG_SCALE / 2**23) - 127 * LOG_SCALE
    sizes[0] = 0
    first = np.maximum(net["first"] @ sizes + (net["context"] @ context + net["first_bias"])[:, None], 0)
    second = np.maximum(net["second"] @ first + net["second_bias"][:, None], 0)
    raw = net["last"] @ second + net["last_bias"][:, None] + net["own"][:, None] * sizes
    squeeze = 1 / (1 + abs(raw))
    gains = raw * squeeze
    root = 1 + gains[0]
    gains = 0.5 + GAIN_SWING * gains
    gains[0] = 1
    weights, kept = root * root + LEAST_WEIGHT, gains * c
    cover = add_patches(np.broadcast_to(weights, c.shape))
    result = add_patches(BASIS.T @ (weights * kept)) / cover

    def backward(slope: Array) -> Array:
        of_kept = BASIS @ (slope / cover).take(PIXELS)
        of_weights = np.einsum("ij,ij->j", of_kept, kept) - (slope * result / cover).take(PIXELS).sum(0)
        of_kept *= weights
        of_raw = GAIN_SWING * of_kept * c
        of_raw[0] = 2 * root * of_weights
        of_raw *= squeeze * squeeze
        of_second = (net["last"].T @ of_raw) * (second > 0)
        of_first = (net["second"].T @ of_second) * (first > 0)
        for name, output, source in (("last", of_raw, second), ("second", of_second, first), ("first", of_first, sizes)):
            slopes[name] += output @ source.T
            slopes[name + "_bias"] += output.sum(1)
        slopes["context"] += np.outer(of_first.sum(1), context)
        slopes["own"] += np.einsum("ij,ij->i", of_raw, sizes)
        of_sizes = net["first"].T @ of_first + net["own"][:, None] * of_raw
        of_sizes[0] = 0
        return add_patches(BASIS.T @ (of_kept * gains + of_sizes * c / squares * (2 * LOG_SCALE / float(np.log(2)))))

    return result, backward


def return_to_data(
    case: Example, noisy: Array, clean: Array, steps: Array, slopes: Array
) -> tuple[Array, Callable[[Array], tuple[Array, Array]]]:
    """The Gaussian step about a centre that overshoots the clean image. Its own result is overshot too."""
    noise = case.precisions.max() ** -0.5
    ratio = float(np.log(case.contrast / noise))
    offset, power, before, after = map(float, steps)
    pull = float((noise * np.exp(offset + power * ratio)) ** -2)
    centre, inverse = clean + before * (clean - noisy), 1 / (case.gain + pull)
    move = fft.irfft2(inverse * (case.back_projection - case.gain * fft.rfft2(centre)))

    def backward(slope: Array) -> tuple[Array, Array]:
        filtered = (1 + after) * pull * fft.irfft2(inverse * fft.rfft2(slope))
        of_centre, of_offset = filtered - after * slope, 2 * np.vdot(filtered, move)
        slopes[:] += of_offset, of_offset * ratio, np.vdot(of_centre, clean - noisy), np.vdot(slope, move)
        return -before * of_centre, (1 + before) * of_centre

    return centre + (1 + after) * move, backward


def add_slopes(case: Example, nets: list[Round], slopes: list[Round]) -> float:
    """Returns the gain over the Gaussian answer, in dB. The loss counts a crop's error as its share of a whole picture's would count."""
    noise = case.precisions.max() ** -0.5
    unit = float(np.sqrt(noise * case.contrast) / 2)
    context = (0.5 - 1 / (1 + case.precisions * unit**2)).astype(np.float32)
    context[0] = np.log(case.contrast / noise) / 3 - 1
    noisy, shrinks, returns = case.start, [], []
    for index, (net, own) in enumerate(zip(nets, slopes)):
        clean, undo_shrink = shifted_shrink(index, noisy / unit, context, net, own)
        clean = unit * clean
        shrinks.append(undo_shrink)
        if index < ROUNDS - 1:
            noisy, undo_return = return_to_data(case, noisy, clean, net["steps"], own["steps"])
            returns.append(undo_return)
    error = clean - case.truth
    floor = case.start_variance / 2
    loss = float((error**2).mean()) + floor
    slope = shrinks.pop()(unit * 2 / (error.size * loss) * error) / unit
    while returns:
        of_noisy, of_clean = returns.pop()(slope)
        slope = of_noisy + shrinks.pop()(unit * of_clean) / unit
    return float(10 * np.log10((((case.start - case.truth) ** 2).mean() + floor) / loss))


def main(folder: Path, output: Path, steps: int = 60_000) -> None:
    """Adam, with two crops a step, clipped slopes, and a rate that falls as a cosine."""
    rng = np.random.default_rng(0)
    sources, values = regions(folder, rng), first_values(rng)
    slopes, mean, square = (np.zeros_like(values) for _ in range(3))
    gains, typical = [], 1.0
    for step in range(1, steps + 1):
        slopes[:] = 0
        gains += [add_slopes(example(sources[i], rng), rounds_of(values), rounds_of(slopes)) for i in rng.integers(len(sources), size=2)]
        size = float(np.linalg.norm(slopes))
        typical += 0.02 * (min(size, 2 * typical) - typical)
        slopes *= min(1, 2 * typical / size)
        mean += 0.1 * (slopes - mean)
        square += 0.005 * (slopes * slopes - square)
        rate = 1.5e-3 * min(1, step / 200) * (1 + np.cos(np.pi * step / steps))
        values -= rate * mean / (np.sqrt(square / (1 - 0.995**step)) + 1e-12)
        if step % 500 == 0 or step == steps:
            print(f"step {step}: {np.mean(gains[-1000:]):.3f} dB", flush=True)
            scratch = output.with_suffix(".tmp")
            values.astype("<f4").tofile(scratch)
            scratch.replace(output)


if __name__ == "__main__":
    if len(sys.argv) not in (3, 4):
        sys.exit(__doc__)
    main(Path(sys.argv[1]), Path(sys.argv[2]), *map(int, sys.argv[3:]))
