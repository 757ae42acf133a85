// Vectors, and the world's parts moved by their joints.

export const plus = (a, b, times = 1) => [a[0] + times * b[0], a[1] + times * b[1], a[2] + times * b[2]];
export const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
const cross = (a, b) => [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];

/** A point turned about a line, by Rodrigues' formula. */
export function turned(point, origin, axis, angle) {
  const arm = plus(point, origin, -1);
  const along = plus(origin, axis, dot(axis, arm) * (1 - Math.cos(angle)));
  return plus(plus(along, arm, Math.cos(angle)), cross(axis, arm), Math.sin(angle));
}

/** Every hull as `{role, points}`. A part's points are given at rest, so its own joint moves them first. */
export function posed(parts, positions) {
  const motions = [];
  let next = 0;
  return parts.flatMap(({ role, parent, joint, hulls }) => {
    const carried = motions[parent ?? -1] ?? ((point) => point);
    const by = joint ? positions[next++] - joint.rest : 0;
    const own = (point) =>
      joint.revolute ? turned(point, joint.origin, joint.axis, by) : plus(point, joint.axis, by);
    const motion = joint ? (point) => carried(own(point)) : carried;
    motions.push(motion);
    return hulls.map((hull) => ({ role, points: hull.map(motion) }));
  });
}

/** The convex outline of points in the plane, by Andrew's monotone chain. */
export function silhouette(points) {
  const half = (ordered) => {
    const chain = [];
    for (const [x, y] of ordered) {
      while (chain.length > 1) {
        const [[ax, ay], [bx, by]] = chain.slice(-2);
        if ((bx - ax) * (y - ay) > (by - ay) * (x - ax)) break;
        chain.pop();
      }
      chain.push([x, y]);
    }
    return chain.slice(0, -1);
  };
  const sorted = points.toSorted((a, b) => a[0] - b[0] || a[1] - b[1]);
  return [...half(sorted), ...half(sorted.toReversed())];
}
