import { Body, Controller, Get, NotFoundException, Param, ParseIntPipe, Post, UseGuards } from '@nestjs/common'
import { InjectRepository } from '@nestjs/typeorm'
import { Length } from 'class-validator'
import { Repository } from 'typeorm'
import { ApiKeyGuard } from './api-key.guard'
import { Note } from './note.entity'

export class NewNote {
  @Length(1, 280) text!: string
}

@Controller('notes')
export class NotesController {
  constructor(@InjectRepository(Note) private readonly notes: Repository<Note>) {}

  @Get(':id')
  async show(@Param('id', ParseIntPipe) id: number): Promise<Note> {
    const note = await this.notes.findOneBy({ id })
    if (!note) throw new NotFoundException()
    return note
  }

  @Post()
  @UseGuards(ApiKeyGuard)
  async create(@Body() note: NewNote): Promise<void> {
    await this.notes.insert(note)
  }
}
