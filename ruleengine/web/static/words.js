// The page's own words. Those of the packs come translated from the server.

import { state } from "./state.js";

const ITALIAN = {
  "Skip to the result": "Vai al risultato",
  "What do you want to check?": "Che cosa vuoi verificare?",
  "Required data": "Dati necessari",
  "Usual data": "Dati consueti",
  "Drawing": "Disegno",
  "Sample sizes stand in for those that you have not typed.": "Le misure non ancora inserite sono di esempio.",
  "Fill in the data, with at least one load. The result follows as you type.":
    "Inserisci i dati, con almeno un carico. Il risultato si aggiorna mentre scrivi.",
  "Length of the report": "Lunghezza della relazione",
  "Summary": "Riepilogo",
  "Short calculation": "Calcolo breve",
  "Every step of the governing check": "Ogni passaggio della verifica determinante",
  "Every step": "Ogni passaggio",
  "load cases": "casi di carico",
  "actions": "azioni",
  "overridden values": "valori imposti",
  "inputs for one code": "dati per una sola norma",
  "project details": "dati di progetto",
  "Examples": "Esempi",
  "New": "Nuovo",
  "Open": "Apri",
  "Save": "Salva",
  "Back to the previous case": "Torna al caso precedente",
  "Language": "Lingua",
  "Case": "Caso",
  "Code": "Norma",
  "Annex": "Appendice",
  "Procedure": "Procedura",
  "Title": "Titolo",
  "This code has no such procedure": "Questa norma non ha la procedura",
  "none": "nessuna",
  "Find an input": "Cerca un dato",
  "All inputs": "Tutti i dati",
  "Result": "Risultato",
  "Compare": "Confronta",
  "Size": "Dimensiona",
  "Clauses": "Punti di norma",
  "Case file": "File del caso",
  "Download": "Scarica",
  "Length of the report": "Lunghezza della relazione",
  "Calculation sheet": "Relazione breve",
  "Summary only": "Solo il riepilogo",
  "Every step": "Tutti i passaggi",
  "Audit record": "Registro di calcolo",
  "Second code": "Seconda norma",
  "Choose a second code to see what differs, and why.": "Scegli una seconda norma per vedere che cosa cambia, e perché.",
  "Family": "Famiglia",
  "Same family": "Stessa famiglia",
  "All families": "Tutte le famiglie",
  "Find the lightest": "Trova la più leggera",
  "This procedure has nothing to choose.": "Questa procedura non ha nulla da scegliere.",
  "Use": "Usa",
  "Find a clause": "Cerca un punto",
  "Load cases, overrides, project details and inputs for one code are edited here.":
    "Qui si modificano casi di carico, valori imposti, dati di progetto e dati per una sola norma.",
  "Apply": "Applica",
  "The case file also holds": "Il file del caso contiene anche",
  "Not inputs of this procedure": "Dati estranei a questa procedura",
  "needed": "necessario",
  "not used": "non usato",
  "yes": "sì",
  "no": "no",
  "Add a row": "Aggiungi una riga",
  "Remove": "Togli",
  "source": "fonte",
  "line": "riga",
  "unconfirmed": "non confermato",
  "our own safe extension": "nostra estensione a favore di sicurezza",
  "Supplied by": "Fornito da",
  "Checked against": "Confrontato con",
  "example": "esempio",
  "In force": "In vigore",
  "Uses": "Usa",
  "Used by": "Usato da",
  "Working…": "Calcolo in corso…",
  "No result: correct the input.": "Nessun risultato: correggere i dati.",
  "The server met an internal error.": "Errore interno del server.",
  "The server does not answer. Is it still running?": "Il server non risponde. È ancora in funzione?",
};

export const say = (text) => (state.language === "it" && ITALIAN[text]) || text;

export function translatePage() {
  document.documentElement.lang = state.language;
  for (const each of document.querySelectorAll("[data-say]")) each.textContent = say(each.dataset.say);
  for (const each of document.querySelectorAll("[data-label]")) {
    each.setAttribute("aria-label", say(each.dataset.label));
    if (each.type === "search") each.placeholder = say(each.dataset.label);
  }
}
