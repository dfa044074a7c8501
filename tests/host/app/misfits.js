// What a reader would find cut off, broken or raw on the page as it stands. Evaluated by test_phone.py.
() => {
  const SLACK_PX = 1.5, LONGEST_WORD = 20, RAW_FLOAT = /\d\.\d{9}/;
  const found = new Set(), root = document.documentElement;
  const say = (fault, words) => found.add(`${fault}: ${words.trim().slice(0, 50)}`);
  if (root.scrollWidth > root.clientWidth) say("the page is too wide", `${root.scrollWidth} px`);

  // A sheet's own cells, and a wide picture, are meant to scroll sideways.
  const texts = document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT), range = document.createRange();
  for (let node; (node = texts.nextNode());) {
    const parent = node.parentElement;
    if (!parent.checkVisibility() || parent.closest("#skip, option, title, .sheet")) continue;
    if (RAW_FLOAT.test(node.data)) say("raw float", node.data);
    const frame = parent.closest("svg, button, .button, .scroll, .card, dialog, body").getBoundingClientRect();
    for (const { 0: word, index } of node.data.matchAll(/[^\s\-–—/]+/g)) {
      range.setStart(node, index);
      range.setEnd(node, index + word.length);
      const boxes = [...range.getClientRects()];
      if (word.length <= LONGEST_WORD && boxes.some((box) => box.top >= boxes[0].bottom - box.height / 2)) say("broken", word);
      if (boxes.some((box) => box.left < frame.left - SLACK_PX || box.right > frame.right + SLACK_PX)) say("clipped", node.data);
    }
  }

  const ruler = document.createElement("canvas").getContext("2d");
  for (const control of document.querySelectorAll("input[data-number], select")) {
    if (!control.checkVisibility()) continue;
    const style = getComputedStyle(control), words = control.selectedOptions?.[0]?.text ?? control.value;
    ruler.font = `${style.fontWeight} ${style.fontSize} ${style.fontFamily}`;
    const room = control.clientWidth - parseFloat(style.paddingLeft) - parseFloat(style.paddingRight);
    if (ruler.measureText(words).width > room + SLACK_PX) say("clipped in a field", words);
    if (RAW_FLOAT.test(words)) say("raw float", words);
  }
  return [...found];
}
