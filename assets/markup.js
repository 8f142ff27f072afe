// The components of dashboard/markup.py.
window.underlayComponents = {
  Markup({ tree, children }) {
    const slots = [children].flat();
    const draw = (node) => {
      if (Array.isArray(node)) return React.createElement(React.Fragment, null, ...node.map(draw));
      if (node === null || typeof node !== "object") return node;
      if ("slot" in node) return slots[node.slot];
      return React.createElement(node.tag, node.props, draw(node.children));
    };
    return draw(tree);
  },
};
