/** What is wider than its place: the page, a dialog, or anything that sticks out of a cell, a card or a list item. */
export function overflowsOn(page) {
  return page.evaluate(() => {
    const wide = [document.documentElement, ...document.querySelectorAll('[role=dialog]')].filter(
      (box) => box.scrollWidth > box.clientWidth,
    );
    const boxes = [...document.querySelectorAll('td, th, li, dd, section, fieldset, button, a')].filter(
      (box) => box.checkVisibility() && !box.closest('.sr-only') && getComputedStyle(box).overflowX === 'visible',
    );
    for (const box of boxes) {
      const range = document.createRange();
      const { left, right: edge } = box.getBoundingClientRect();
      const right = edge - (box.matches('td, th') ? parseFloat(getComputedStyle(box).paddingRight) : 0);
      const walker = document.createTreeWalker(box, NodeFilter.SHOW_ELEMENT | NodeFilter.SHOW_TEXT, (node) =>
        node.parentElement !== box && getComputedStyle(node.parentElement).overflowX !== 'visible'
          ? NodeFilter.FILTER_REJECT
          : NodeFilter.FILTER_ACCEPT,
      );
      while (walker.nextNode()) {
        range.selectNode(walker.currentNode);
        const inner = (walker.currentNode instanceof Element ? walker.currentNode : range).getBoundingClientRect();
        if (inner.width > 1 && (inner.right > right + 1 || inner.left < left - 1)) wide.push(box);
      }
    }
    return [...new Set(wide)].map((box) => `${box.tagName}: ${box.textContent.slice(0, 40)}`);
  });
}
