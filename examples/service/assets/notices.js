// Shows notices as they arrive. Users' text goes in as text, never as HTML.

const connection = document.querySelector("#connection");

function show({ level, title, message }) {
  const heading = document.createElement("strong");
  heading.textContent = title;
  const item = document.createElement("li");
  item.className = level;
  item.append(heading, message);
  document.querySelector("#notices").prepend(item);
}

const events = new EventSource("/events");
events.addEventListener("notice", (event) => show(JSON.parse(event.data)));
events.addEventListener("missed", (event) => show({ level: "warn", title: "Notices missed", message: event.data }));
events.onopen = () => (connection.textContent = "Notices appear here as they arrive.");
events.onerror = () => {
  // A browser tries again by itself, unless it was refused.
  const isOver = events.readyState === EventSource.CLOSED;
  connection.textContent = isOver ? "Your session has ended. Reload to log in." : "Reconnecting…";
};

// Leaving the page would lose its notices.
document.querySelector("#draft")?.addEventListener("submit", async (event) => {
  event.preventDefault();
  const form = event.target;
  const sent = fetch(form.action, { method: "POST", body: new URLSearchParams(new FormData(form)) });
  form.querySelector("output").value = await sent.then((reply) => reply.text(), () => "The service did not answer.");
});
