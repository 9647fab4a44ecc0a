import { type INestApplication, Module, ValidationPipe } from '@nestjs/common'
import { TypeOrmModule } from '@nestjs/typeorm'
import { NotesModule } from './notes/notes.module'

@Module({
  imports: [
    TypeOrmModule.forRoot({ type: 'postgres', url: process.env.DATABASE_URL, autoLoadEntities: true }),
    NotesModule,
  ],
})
export class AppModule {}

/** What a main.ts does before it listens. Kept apart, so that tests do the same. */
export function setup(app: INestApplication): void {
  app.setGlobalPrefix('api').useGlobalPipes(new ValidationPipe({ whitelist: true }))
}
