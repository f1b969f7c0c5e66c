import { decimalText, type PaymentView, unsigned } from "../kit/payment";

/** A one-page PDF in a built-in font, so it holds Latin-1 only. */
function writePdf(lines: string[]): Buffer {
  const shown = lines.map((line) => `(${line.replace(/[^ -\xff]/g, "?").replace(/[\\()]/g, "\\$&")}) '`);
  const content = `BT /F1 12 Tf 20 TL 60 780 Td\n${shown.join("\n")}\nET`;
  const objects = [
    "<< /Type /Catalog /Pages 2 0 R >>",
    "<< /Type /Pages /Kids [3 0 R] /Count 1 >>",
    "<< /Type /Page /Parent 2 0 R /MediaBox [0 0 595 842] /Contents 4 0 R /Resources << /Font << /F1 5 0 R >> >> >>",
    `<< /Length ${content.length} >>\nstream\n${content}\nendstream`,
    "<< /Type /Font /Subtype /Type1 /BaseFont /Helvetica /Encoding /WinAnsiEncoding >>",
  ];
  let body = "%PDF-1.4\n";
  let index = `xref\n0 ${objects.length + 1}\n0000000000 65535 f \n`;
  for (const [position, object] of objects.entries()) {
    index += `${String(body.length).padStart(10, "0")} 00000 n \n`;
    body += `${position + 1} 0 obj\n${object}\nendobj\n`;
  }
  const trailer = `trailer\n<< /Size ${objects.length + 1} /Root 1 0 R >>\nstartxref\n${body.length}\n%%EOF\n`;
  return Buffer.from(body + index + trailer, "latin1");
}

export function writeReceipt(view: PaymentView): string {
  return writePdf([
    "Simulated remittance receipt",
    `Transaction: ${view.providerReference}`,
    `Reference: ${view.reference}`,
    `Date: ${view.createdAt.toISOString().slice(0, 10)}`,
    `Sender: ${view.sender.firstName} ${view.sender.lastName}`,
    `Receiver: ${view.receiver.firstName} ${view.receiver.lastName}`,
    `Amount: AED ${decimalText(unsigned(view.amount))}`,
    `Fee: AED ${decimalText(view.fee)}`,
  ]).toString("base64");
}
