// Line numbers beside the model file, since its errors name a line.
const [numbers, editor] = document.querySelector(".numbered").children;

function follow() {
  numbers.scrollTop = editor.scrollTop;
}

function count() {
  numbers.textContent = editor.value.split("\n").map((_, index) => index + 1).join("\n");
  follow();
}

editor.addEventListener("input", count);
editor.addEventListener("scroll", follow);
count();
