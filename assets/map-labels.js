// Puts each user's label where it covers the least.
underlay.placeLabels = (() => {
  const MOST_LABELS = 40;
  const ALWAYS_LABELLED = 16;
  const NODE_PX = 9;
  const SIDES = [
    [0, -1],
    [1, 0],
    [-1, 0],
    [0, 1],
    [0.8, -0.8],
    [-0.8, -0.8],
    [0.8, 0.8],
    [-0.8, 0.8],
  ];

  const boxAround = ([x, y], halfWidth, halfHeight) => ({ x, y, halfWidth, halfHeight });
  const shared = (a, b, halfA, halfB) =>
    Math.max(0, Math.min(a + halfA, b + halfB) - Math.max(a - halfA, b - halfB));
  const overlap = (a, b) =>
    shared(a.x, b.x, a.halfWidth, b.halfWidth) * shared(a.y, b.y, a.halfHeight, b.halfHeight);

  /** Each label that has room, with its `box` in pixels and `offset`: pixels from its centre, as metres. */
  return (labels, { toPixels, toMetres, sidePx }, heightPx, selected) => {
    const frame = boxAround([sidePx / 2, sidePx / 2], sidePx / 2, sidePx / 2);
    const ends = ({ pair: { user } }) => [user.tx, user.rx].map(toPixels);
    const inView = labels.filter((label) =>
      ends(label).some((end) => overlap(boxAround(end, 1, 1), frame)),
    );
    const taken = inView.flatMap((label) => {
      const [tx, rx] = ends(label);
      const middle = tx.map((value, axis) => (value + rx[axis]) / 2);
      return [tx, rx, middle].map((point) => boxAround(point, NODE_PX, NODE_PX));
    });
    const wanted =
      inView.length <= MOST_LABELS ? inView : inView.filter(({ pair }) => pair === selected);

    return wanted.flatMap((label) => {
      const [halfWidth, halfHeight] = [label.widthPx / 2, heightPx / 2];
      const spots = ends(label).flatMap(([x, y]) =>
        SIDES.map(([right, down]) => {
          const centre = [
            x + right * (halfWidth + NODE_PX + 4),
            y + down * (halfHeight + NODE_PX + 3),
          ];
          return boxAround(centre, halfWidth, halfHeight);
        }),
      );
      const costs = spots.map((spot, rank) => {
        const outside = 4 * halfWidth * halfHeight - overlap(spot, frame);
        return taken.reduce((sum, other) => sum + overlap(spot, other), 3 * outside + rank);
      });
      const least = Math.min(...costs);
      const isBuried = inView.length > ALWAYS_LABELLED && least > halfWidth * halfHeight;
      if (isBuried && label.pair !== selected) return [];
      const box = spots[costs.indexOf(least)];
      taken.push(box);
      return { ...label, box, offset: (right, down) => toMetres([box.x + right, box.y + down]) };
    });
  };
})();
