// Vectors as plain arrays.

const dot = (a, b) => a.reduce((sum, value, i) => sum + value * b[i], 0);
const scaled = (a, factor) => a.map((value) => value * factor);
const added = (a, b) => a.map((value, i) => value + b[i]);
const unit = (a) => scaled(a, 1 / Math.hypot(...a));
const cross = ([ax, ay, az], [bx, by, bz]) => [ay * bz - az * by, az * bx - ax * bz, ax * by - ay * bx];

// The vector that has these components along a view's axes.
function alongAxes([right, up, towards], axes) {
  return [scaled(axes.right, right), scaled(axes.up, up), scaled(axes.towards, towards)].reduce(added);
}

// A 4 × 4 matrix as WebGL takes it: flat, column by column.
function matrixOfRows(rows) {
  return [0, 1, 2, 3].flatMap((column) => rows.map((row) => row[column]));
}
