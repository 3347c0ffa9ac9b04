// Calls to the console's server. A failure is an Error whose message is fit to show.

export async function call(path, body, patience_s = 10) {
  const sending = body && {
    method: "POST",
    headers: { "Content-Type": "application/json" },
    body: JSON.stringify(body),
  };
  let response, text;
  try {
    response = await fetch(`api/${path}`, { ...sending, signal: AbortSignal.timeout(patience_s * 1000) });
    text = await response.text();
  } catch {
    throw new Error(`The service did not answer.${body ? " Look at the log before you try again." : ""}`);
  }
  if (!response.ok) throw new Error(text.slice(0, 400));
  return JSON.parse(text);
}
