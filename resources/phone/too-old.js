// Written for any browser, to speak for one that cannot run the rest. The laptop is told too.

addEventListener("load", function () {
  if (window.isRunning) return;
  var isTooOld = !("replaceChildren" in document.body);
  document.getElementById("problem").textContent = isTooOld
    ? "This browser is too old. Use another phone, or update this one."
    : "This page did not load whole. Load it again.";
  if (!isTooOld) return;
  var request = new XMLHttpRequest();
  request.open("POST", "too-old");
  request.send();
});
