import { InputError } from "../base/errors.ts";
import { TUNNEL_METADATA_WORDS, Word } from "../packet/key.ts";

export const TUNNEL_METADATA_FIELDS = 64;
const MAX_OPTION_BYTES = 124;

/** Binds the Geneve option of this class, type and length in bytes to the field tun_metadata`index`. */
export interface TlvMapping {
  readonly optionClass: number;
  readonly type: number;
  readonly length: number;
  readonly index: number;
}

/** A mapping, with the words of a key that hold its value. */
export interface TlvSlot extends TlvMapping {
  readonly word: number;
  readonly words: number;
}

/** The word of a key whose bit `index % 32` says that tun_metadata`index` is present. */
export function presenceWord(index: number): number {
  return Word.tunMetadataPresent + (index < 32 ? 1 : 0);
}

/** A bridge's table of Geneve options. */
export class TlvMap {
  private slots: readonly TlvSlot[] = [];

  /** In order of index. */
  entries(): readonly TlvSlot[] {
    return this.slots;
  }

  slot(index: number): TlvSlot | undefined {
    for (const slot of this.slots) if (slot.index === index) return slot;
    return undefined;
  }

  slotForOption(optionClass: number, type: number): TlvSlot | undefined {
    const { slots } = this;
    for (let at = 0; at < slots.length; at++) {
      if (slots[at].optionClass === optionClass && slots[at].type === type) return slots[at];
    }
    return undefined;
  }

  /** Adds all of the mappings, or none. */
  add(...mappings: readonly TlvMapping[]): void {
    const before = this.slots;
    try {
      for (const mapping of mappings) this.addOne(mapping);
    } catch (error) {
      this.slots = before;
      throw error;
    }
  }

  delete(index: number): void {
    this.slots = this.slots.filter((slot) => slot.index !== index);
  }

  clear(): void {
    this.slots = [];
  }

  private addOne({ optionClass, type, length, index }: TlvMapping): void {
    if (index < 0 || index >= TUNNEL_METADATA_FIELDS) {
      throw new InputError(`there is no field tun_metadata${index}`, { hint: "The fields are numbered 0 to 63." });
    }
    if (length < 0 || length > MAX_OPTION_BYTES || length % 4 !== 0) {
      throw new InputError(`a Geneve option cannot be ${length} bytes long`, {
        hint: `Use a multiple of 4, up to ${MAX_OPTION_BYTES}.`,
      });
    }
    const clash = this.slot(index) ?? this.slotForOption(optionClass, type);
    if (clash) {
      const option = `class 0x${clash.optionClass.toString(16)}, type 0x${clash.type.toString(16)}`;
      throw new InputError(`tun_metadata${clash.index} is already mapped to ${option}`, {
        hint: "Remove that mapping first, with del-tlv-map.",
      });
    }
    const words = length / 4;
    const slot = { optionClass, type, length, index, word: this.findRoom(words), words };
    this.slots = [...this.slots, slot].sort((a, b) => a.index - b.index);
  }

  /** Slots never move, because installed flows refer to their words. */
  private findRoom(words: number): number {
    let word = Word.tunMetadata;
    for (const slot of this.slots.toSorted((a, b) => a.word - b.word)) {
      if (slot.word >= word + words) break;
      word = Math.max(word, slot.word + slot.words);
    }
    if (word + words > Word.tunMetadata + TUNNEL_METADATA_WORDS) {
      throw new InputError(`the TLV map is full: it holds ${TUNNEL_METADATA_WORDS * 4} bytes of options`, {
        hint: "Remove a mapping with del-tlv-map.",
      });
    }
    return word;
  }
}
