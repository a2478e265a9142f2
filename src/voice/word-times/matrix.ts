/** The lower triangle L of a symmetric positive-definite matrix, such that L·Lᵀ is the matrix. Row-major. */
export function cholesky(matrix: Float64Array, size: number): Float64Array {
  const lower = new Float64Array(size * size);
  for (let row = 0; row < size; row++) {
    for (let column = 0; column <= row; column++) {
      let rest = matrix[row * size + column]!;
      for (let k = 0; k < column; k++) rest -= lower[row * size + k]! * lower[column * size + k]!;
      lower[row * size + column] =
        row === column ? Math.sqrt(Math.max(rest, 1e-9)) : rest / lower[column * size + column]!;
    }
  }
  return lower;
}

/** L⁻¹·vector. With L from a covariance, plain distances between the results are Mahalanobis distances. */
export function whiten(lower: Float64Array, vector: ArrayLike<number>, out: Float64Array): Float64Array {
  const size = out.length;
  for (let row = 0; row < size; row++) {
    let rest = vector[row]!;
    for (let k = 0; k < row; k++) rest -= lower[row * size + k]! * out[k]!;
    out[row] = rest / lower[row * size + row]!;
  }
  return out;
}

export function dot(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i]! * b[i]!;
  return sum;
}

/** matrix += weight · vector·vectorᵀ, in the lower triangle only. */
export function addOuter(matrix: Float64Array, vector: Float64Array, weight: number): void {
  const size = vector.length;
  for (let row = 0; row < size; row++) {
    const scaled = weight * vector[row]!;
    for (let column = 0; column <= row; column++) matrix[row * size + column]! += scaled * vector[column]!;
  }
}
