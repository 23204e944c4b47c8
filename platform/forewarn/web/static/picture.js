// A link chart as a picture that can stand by itself: with its marking, title, date, legend and caveat.
import { font, tone } from "./common.js";

const SCALE = 2;
const MARGIN = 28;
const LEAST_WIDTH = 860;
const [ABOVE, BELOW] = [104, 124];
const BANDS = ["under 10%", "10–25%", "25–50%", "50–75%", "over 75%"];
const LINES = [["Likely active", []], ["Unsure", [7, 5]], ["Likely not", [2, 4]]];
const CAVEAT = "Every score is a model's estimate from what was recorded, and not a finding. Being tied to someone is no evidence of threat.";

export async function picture(cy, { names, dates, marking, maker }) {
  const chart = await createImageBitmap(cy.png({ output: "blob", full: true, scale: SCALE, bg: "#fff" }));
  const width = Math.max(chart.width / SCALE + 2 * MARGIN, LEAST_WIDTH);
  const height = ABOVE + chart.height / SCALE + BELOW;
  const canvas = new OffscreenCanvas(width * SCALE, height * SCALE);
  const pen = canvas.getContext("2d");
  pen.scale(SCALE, SCALE);
  pen.fillStyle = "#fff";
  pen.fillRect(0, 0, width, height);
  pen.drawImage(chart, (width - chart.width / SCALE) / 2, ABOVE, chart.width / SCALE, chart.height / SCALE);

  // Gives where the text ends.
  function write(text, x, y, style = "12px", colour = "muted", textAlign = "left") {
    Object.assign(pen, { font: `${style} ${font()}`, fillStyle: tone(colour), textAlign, textBaseline: "middle" });
    pen.fillText(text, x, y, width - 2 * MARGIN);
    return x + pen.measureText(text).width;
  }

  for (const y of [18, height - 18]) write(marking, width / 2, y, "bold 13px", "ink", "center");
  const whom = names.length > 4 ? `${names.slice(0, 3).join(", ")} and ${names.length - 3} more` : names.join(", ");
  write(`Ties around ${whom}`, MARGIN, 50, "bold 19px", "ink");
  const today = new Date().toLocaleDateString("en-GB", { dateStyle: "medium" });
  write(`As of ${dates}. Exported by ${maker} on ${today}.`, MARGIN, 74);

  let [x, y] = [MARGIN, height - 96];
  x = write("Threat:", x, y) + 14;
  for (const [level, band] of BANDS.entries()) {
    pen.fillStyle = tone(`level-${level}`);
    pen.beginPath();
    pen.arc(x, y, 6, 0, 2 * Math.PI);
    pen.fill();
    x = write(band, x + 11, y) + 22;
  }
  y += 22;
  x = write("A thicker line is more contact.", MARGIN, y) + 14;
  for (const [meaning, dash] of LINES) {
    Object.assign(pen, { strokeStyle: "#7f90a4", lineWidth: 2.5 }).setLineDash(dash);
    pen.stroke(new Path2D(`M${x} ${y}h26`));
    x = write(meaning, x + 32, y) + 16;
  }
  write(CAVEAT, MARGIN, y + 24);
  return canvas.convertToBlob();
}
