interface Picture {
  readonly shape: readonly number[];
  readonly data: ArrayLike<number>;
}

/**
 * Averages square blocks of pixels, so that no side is above `size`. A shape of [rows, columns, 3] is in colour, and
 * stays so; in any other, the dimensions before the last count as rows.
 */
export function shrinkFrame({ shape, data }: Picture, size: number): { shape: number[]; data: Float32Array } {
  const channels = shape.length === 3 && shape[2] === 3 ? 3 : 1;
  const columns = shape.at(channels > 1 ? -2 : -1) ?? 1;
  const rows = data.length / columns / channels || 0;
  const block = Math.max(1, Math.ceil(Math.max(rows, columns) / size));
  const [height, width] = [Math.ceil(rows / block), Math.ceil(columns / block)];
  const means = new Float32Array(height * width * channels);
  for (let y = 0; y < height; y++) {
    const [top, bottom] = [y * block, Math.min(rows, (y + 1) * block)];
    for (let x = 0; x < width; x++) {
      const [left, right] = [x * block, Math.min(columns, (x + 1) * block)];
      for (let channel = 0; channel < channels; channel++) {
        let sum = 0;
        for (let row = top; row < bottom; row++) {
          for (let column = left; column < right; column++) sum += data[(row * columns + column) * channels + channel];
        }
        means[(y * width + x) * channels + channel] = sum / ((bottom - top) * (right - left));
      }
    }
  }
  return {
    shape: channels > 1 ? [height, width, channels] : shape.length > 1 ? [height, width] : [width],
    data: means,
  };
}
